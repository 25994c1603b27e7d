import type { Command } from 'commander';
import { bom } from '../../../model/operations/properties/bom.ts';
import { partsAsCsv } from '../../../model/operations/properties/csv.ts';
import { type Properties, properties } from '../../../model/operations/properties/properties.ts';
import { isError } from '../../../model/p21/diagnostics.ts';
import type { PropertyGroup } from '../../../model/product/properties/groups.ts';
import { toUrl } from '../../../model/sources/address.ts';
import { requireNoInput } from '../inputs.ts';
import { type CommonOptions, command, PARTIAL, resolverFor } from '../options.ts';
import { outputName, writeOutput } from '../output.ts';
import { diagnosticLines, print, shortAddress, showProgress } from '../report.ts';

export function addPropertyCommands(program: Command): void {
  command(program, 'properties <address>', 'describe a part, an assembly or an IFC object')
    .option('--no-measures', 'leave out the volume, area and size, and read no geometry')
    .action(async (address: string, options: CommonOptions & { measures: boolean }) => {
      const json = await properties(resolverFor(options), toUrl(address).href, {
        measures: options.measures,
        onMeasured: (count) => showProgress(`${count} measured`),
      });
      const lines = [
        ...summaryLines(json),
        ...json.groups.flatMap(groupLines),
        ...diagnosticLines(json.diagnostics),
      ];
      print({ json, lines, failed: json.diagnostics.some(isError) }, options.json);
    });

  command(program, 'bom <address>', 'list the parts of a model with their counts')
    .option('--csv <file>', 'write the list as CSV')
    .option('--partial', PARTIAL)
    .action(async (address: string, options: CommonOptions & { csv?: string; partial?: boolean }) => {
      const { csv, partial } = options;
      const json = await bom(resolverFor(options), toUrl(address).href, { partial });
      if (csv !== undefined) {
        requireNoInput(csv);
        await writeOutput(csv, partsAsCsv(json.parts));
      }
      const total = `${json.parts.reduce((sum, { count }) => sum + count, 0)} parts of ${json.parts.length} kinds`;
      const rows = json.parts.map(
        ({ count, title, material }) =>
          `${String(count).padStart(6)}  ${title}${material ? ` (${material})` : ''}`,
      );
      const lines = csv === undefined ? [...rows, `${total}.`] : [`Wrote ${total} to ${outputName(csv)}.`];
      print({ json, lines: [...diagnosticLines(json.diagnostics), ...lines] }, options.json);
    });
}

function shown(number: number): string {
  return String(Number(number.toPrecision(7)));
}

function summaryLines({
  name,
  title,
  file,
  size,
  volume,
  area,
  count,
  usedIn,
  release,
  mapReference,
}: Properties): string[] {
  const facts = {
    File: shortAddress(file),
    Size: size && `${size.map(shown).join(' × ')} mm`,
    Volume: volume !== null && `${shown(volume)} mm³`,
    Area: area !== null && `${shown(area)} mm²`,
    Count: String(count),
    'Used in': usedIn
      .map((each) => (each.count > 1 ? `${each.title} (${each.count} times)` : each.title))
      .join(', '),
    Release:
      release.state !== 'none' &&
      ('reason' in release ? `${release.state}. ${release.reason}` : release.state),
    Map: mapReference && `${mapReference.crs}, with the origin at ${mapReference.origin.join(', ')} m`,
  };
  return [
    `${title} (#${name})`,
    ...Object.entries(facts).flatMap(([label, text]) => (text ? `  ${label}: ${text}` : [])),
  ];
}

function groupLines({ name, values, units = {}, inherited = [] }: PropertyGroup): string[] {
  const lines = Object.entries(values).map(([label, value]) => {
    const unit = Object.hasOwn(units, label) ? ` ${units[label]}` : '';
    const text = value === null ? 'not set' : [value].flat().join(', ') + unit;
    return `  ${label}: ${text}${inherited.includes(label) ? ' (from its type)' : ''}`;
  });
  return [name, ...lines];
}
