import type { Difference } from '../../server/api.ts';

type Detail = Difference['products']['changed'][number]['details'][number];

const DETAILS_UNFOLDED = 6;
/** What each CAD system fills in its own way. It differs whenever a part has been through another one. The count of what is not listed is folded with it. */
const BOOKKEEPING = new RegExp(
  `^(${[
    'REPRESENTATION_CONTEXT$|(UNCERTAINTY_MEASURE_WITH_UNIT|PRODUCT_DEFINITION_SHAPE|NEXT_ASSEMBLY_USAGE_OCCURRENCE),',
    '(PRODUCT_DEFINITION_FORMATION|CC_DESIGN_|PRODUCT_\\w*CATEGORY|[\\w+]*ANGLE_UNIT)[\\w+]* (added|removed)$',
    'and more differences$',
  ].join('|')})`,
);

/** A number is never rounded here, or two values that differ might look alike. */
export function shownNumber(value: number): string {
  return Number.isInteger(value) ? value.toLocaleString('en') : String(value);
}

/** What differs about one part, each with its old and its new value. */
export function DetailList({ details }: { details: Detail[] }) {
  const telling = details.filter(({ what }) => !BOOKKEEPING.test(what));
  const first = (telling.length > 0 ? telling : details).slice(0, DETAILS_UNFOLDED);
  const rest = details.filter((detail) => !first.includes(detail));
  return (
    <>
      <Lines details={first} />
      {rest.length > 0 && (
        <details>
          <summary className="quiet">{shownNumber(rest.length)} more</summary>
          <Lines details={rest} />
        </details>
      )}
    </>
  );
}

function Lines({ details }: { details: Detail[] }) {
  return (
    <ul>
      {details.map((detail, at) => (
        <li key={at}>
          <Line {...detail} />
        </li>
      ))}
    </ul>
  );
}

function Line({ what, before, after }: Detail) {
  if (before === null && after === null) return what;
  const isCount = / (added|removed|more differences)$/.test(what) && (before === 0 || after === 0);
  if (isCount)
    return (
      <>
        {what}: <Value value={before || after} />
      </>
    );
  const shown = (value: Detail['before']): Detail['before'] =>
    what === 'size' && Array.isArray(value) ? `${value.join(' × ')} mm` : value;
  return (
    <>
      {what}:{' '}
      <del>
        <Value value={shown(before)} />
      </del>{' '}
      →{' '}
      <ins>
        <Value value={shown(after)} />
      </ins>
    </>
  );
}

function Value({ value }: { value: Detail['before'] }) {
  if (value === null || value === '') return <em>{value === null ? 'none' : 'empty'}</em>;
  if (Array.isArray(value)) return `(${value.join(', ')})`;
  const isColour = typeof value === 'string' && /^#[0-9a-f]{6}$/.test(value);
  return (
    <>
      {isColour && <span className="swatch" style={{ background: value }} />}
      {String(value)}
    </>
  );
}
