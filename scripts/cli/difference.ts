/** A difference between two models, as lines for people. */
import type {
  Detail,
  DetailValue,
  Difference,
  Moved,
  Named,
} from '../../model/operations/diff/difference.ts';
import { diagnosticLines } from './report.ts';

const MARGIN = 11;

const line = (verb: string, text: string): string => verb.padEnd(MARGIN) + text;

function label({ name, title, type }: Named): string {
  return `${type.toLowerCase()} ${name}${title && title !== name ? ` (${title})` : ''}`;
}

export function shownValue(value: DetailValue): string {
  if (Array.isArray(value)) return `(${value.join(', ')})`;
  return value === null ? 'none' : JSON.stringify(value);
}

function detailLine({ what, before, after }: Detail): string {
  if (before === null && after === null) return line('', `  ${what}`);
  if (/ (added|removed|more differences)$/.test(what) && (before === 0 || after === 0))
    return line('', `  ${what}: ${before || after}`);
  return line('', `  ${what}: ${shownValue(before)} -> ${shownValue(after)}`);
}

function motionText({ name, occurrence, distance, angle }: Moved): string {
  const short = (value: number): number => Number(value.toPrecision(6));
  const amounts = [
    ...(distance > 0 ? [`${short(distance)} mm`] : []),
    ...(angle > 0 ? [`${short(angle)}°`] : []),
  ];
  return (
    (occurrence === name ? '' : ` as ${occurrence}`) +
    (amounts.length > 0 ? `, by ${amounts.join(' and ')}` : '')
  );
}

function othersLines({ type, details, ...counts }: Difference['others'][number]): string[] {
  const told = Object.entries(counts).flatMap(([how, count]) => (count > 0 ? `${count} ${how}` : []));
  return [line('outside', `${type}: ${told.join(', ')}`), ...details.map(detailLine)];
}

export function differenceLines(difference: Difference): string[] {
  const { same, complete, instances, products, partsList, anchors, others, header, diagnostics } = difference;
  return [
    ...diagnosticLines(diagnostics),
    ...(['added', 'removed'] as const).flatMap((how) => products[how].map((each) => line(how, label(each)))),
    ...products.renamed.flatMap((each) => [line('renamed', label(each)), ...each.details.map(detailLine)]),
    ...products.moved.flatMap((each) => [
      line('moved', label(each) + motionText(each)),
      ...each.details.map(detailLine),
    ]),
    ...products.changed.flatMap((each) => [line('changed', label(each)), ...each.details.map(detailLine)]),
    ...partsList.map(({ name, title, before, after }) =>
      line('count', `${title || name}: ${before} -> ${after}`),
    ),
    ...Object.entries(anchors).flatMap(([how, names]) => names.map((name) => line(how, `anchor <${name}>`))),
    ...others.flatMap(othersLines),
    ...(header.length > 0 ? [line('changed', `header: ${header.join(', ')}`)] : []),
    (same
      ? 'The models mean the same'
      : `The models are not the same, and have ${instances.join(' and ')} instances`) +
      (complete ? '.' : ', as far as they could be read. See the errors above.'),
  ];
}
