import { createContext, type ReactNode, use } from 'react';
import type { Difference } from '../../server/api.ts';
import { DiagnosticTable } from '../components/diagnostic-table.tsx';
import { Table } from '../components/table.tsx';
import { asWritten } from '../ifc-type.ts';
import { count } from '../quantity.ts';
import { DetailList, shownNumber } from './detail-list.tsx';

type Products = Difference['products'];
type Named = Products['added'][number];

/** A list with more rows than this is folded at first. */
const ROWS_UNFOLDED = 12;
const DOUBTS = ['uncertain-identity', 'repeated-globalid'];

/** Selects, in the 3D view, what has a name in the difference. */
type Show = ((name: string) => void) | undefined;
const ShowContext = createContext<Show>(undefined);

/** All that differs between two models, with what needs a reviewer's judgement first. */
export function DifferenceView({ difference, show }: { difference: Difference; show: Show }) {
  const { products, partsList, anchors, others, header, diagnostics } = difference;
  const {
    errors = [],
    doubts = [],
    warnings = [],
  } = Object.groupBy(diagnostics, ({ severity, code }) =>
    severity === 'error' ? 'errors' : DOUBTS.includes(code) ? 'doubts' : 'warnings',
  );
  const { retargeted, ...otherAnchors } = anchors;
  const anchorRows = Object.entries(otherAnchors).flatMap(([change, names]) =>
    names.map((name) => ({ name, change })),
  );
  return (
    <ShowContext value={show}>
      <Verdict difference={difference} />
      <DiagnosticTable diagnostics={errors} withFile />
      <Section title="Doubts about which part is which" tone="warn" rows={doubts.length}>
        <Table columns={['Doubt']} rows={doubts}>
          {({ message }) => <td>{message}</td>}
        </Table>
      </Section>
      <Section title="Links by these names would lead to other parts" tone="warn" rows={retargeted.length}>
        <Table columns={['Name']} rows={retargeted}>
          {(name) => <td className="code">{name}</td>}
        </Table>
      </Section>
      <Listed title="Added" tone="added" things={products.added} />
      <Listed title="Removed" tone="removed" things={products.removed} />
      <Detailed title="Changed" tone="changed" things={products.changed} />
      <Moves moves={products.moved} />
      <Detailed title="Renamed" tone="renamed" things={products.renamed} />
      <Section title="Parts list" rows={partsList.length}>
        <Table columns={['Part', 'Before', 'After']} rows={partsList}>
          {({ before, after, ...part }) => (
            <>
              <NameCell {...part} />
              <td>{shownNumber(before)}</td>
              <td>{shownNumber(after)}</td>
            </>
          )}
        </Table>
      </Section>
      <Section title="Data that belongs to no part" rows={others.length}>
        <Table columns={['Type', 'Added', 'Removed', 'Changed', 'Before and after']} rows={others}>
          {({ type, added, removed, changed, details }) => (
            <>
              <td className="code">{type}</td>
              <td>{shownNumber(added)}</td>
              <td>{shownNumber(removed)}</td>
              <td>{shownNumber(changed)}</td>
              <td>
                <DetailList details={details} />
              </td>
            </>
          )}
        </Table>
      </Section>
      <Section title="Names that other files can link to" rows={anchorRows.length} isFolded>
        <Table columns={['Name', 'Change']} rows={anchorRows}>
          {({ name, change }) => (
            <>
              <td className="code">{name}</td>
              <td>
                <span className={`badge ${change}`}>{change}</span>
              </td>
            </>
          )}
        </Table>
      </Section>
      <Section title="Header fields" rows={header.length} isFolded>
        <p className="padded">{header.join(', ')}</p>
      </Section>
      <Section title="Warnings about the files" rows={warnings.length}>
        <DiagnosticTable diagnostics={warnings} withFile />
      </Section>
    </ShowContext>
  );
}

function Verdict({ difference: { same, complete, products, tolerance } }: { difference: Difference }) {
  const counts = Object.entries(products).flatMap(([change, { length }]) =>
    length > 0 ? `${count(length, 'part')} ${change}` : [],
  );
  return (
    <p className="padded">
      {same ? 'It means the same as before.' : `${counts.join(', ') || 'No part was found to differ'}.`}{' '}
      {!complete && 'Not all of it could be read. '}
      {tolerance > 0 && (
        <span className="quiet">
          Lengths within {tolerance.toLocaleString('en', { maximumSignificantDigits: 3 })} mm count as equal.
        </span>
      )}
    </p>
  );
}

function Section({
  title,
  tone = '',
  rows,
  isFolded,
  children,
}: {
  title: string;
  tone?: string;
  rows: number;
  /** It is for specialists. */
  isFolded?: boolean;
  children: ReactNode;
}) {
  if (rows === 0) return null;
  return (
    <details className="differences" aria-label={title} open={!isFolded && rows <= ROWS_UNFOLDED}>
      <summary>
        <strong>{title}</strong> <span className={`badge ${tone}`}>{shownNumber(rows)}</span>
      </summary>
      {children}
    </details>
  );
}

/** Namesakes differ only in their names, so the name is shown wherever it is not the title. */
function NameCell({ name, title, type = 'PRODUCT' }: Omit<Named, 'type'> & { type?: string }) {
  const notes = [type !== 'PRODUCT' && asWritten(type), title && title !== name && name].filter(Boolean);
  const show = use(ShowContext);
  return (
    <td>
      {show ? (
        <button type="button" className="plain" onClick={() => show(name)}>
          {asWritten(title || name)}
        </button>
      ) : (
        asWritten(title || name)
      )}{' '}
      {notes.length > 0 && <small className="code quiet">{notes.join(' ')}</small>}
    </td>
  );
}

function Listed({ things, ...heading }: { title: string; tone: string; things: Named[] }) {
  return (
    <Section {...heading} rows={things.length}>
      <Table columns={['Part']} rows={things}>
        {(thing) => <NameCell {...thing} />}
      </Table>
    </Section>
  );
}

function Detailed({ things, ...heading }: { title: string; tone: string; things: Products['changed'] }) {
  return (
    <Section {...heading} rows={things.length}>
      <Table columns={['Part', 'Before and after']} rows={things} className="stacked">
        {({ details, ...thing }) => (
          <>
            <NameCell {...thing} />
            <td>
              <DetailList details={details} />
            </td>
          </>
        )}
      </Table>
    </Section>
  );
}

function Moves({ moves }: { moves: Products['moved'] }) {
  return (
    <Section title="Moved" tone="moved" rows={moves.length}>
      <Table columns={['Part', 'Distance', 'Angle', 'Before and after']} rows={moves} className="stacked">
        {({ occurrence, title, type, distance, angle, details }) => (
          <>
            <NameCell name={occurrence} title={title} type={type} />
            <td className="amount">{shownNumber(Number(distance.toPrecision(6)))} mm</td>
            <td className="amount">{shownNumber(Number(angle.toPrecision(6)))}°</td>
            <td>
              <DetailList details={details} />
            </td>
          </>
        )}
      </Table>
    </Section>
  );
}
