import { useState } from 'react';
import type { ModelConflict } from '../../server/api.ts';
import { addressOf, MASTER } from '../address.ts';
import type { Fields } from '../components/action.tsx';
import { Checkbox } from '../components/field.tsx';
import { Table } from '../components/table.tsx';
import { useRepository } from '../repository/frame.tsx';
import { HostedModel } from '../viewer/hosted-model.tsx';
import './changes.css';

const SIDES = ['ours', 'theirs'] as const;
type SideName = (typeof SIDES)[number];

/** Starts the name of each field that chooses a side. */
const TAKE = 'take ';

export interface Side {
  label: string;
  /** The commit that has this side. An upload is in none, and so is not drawn. */
  commit: string | null | undefined;
}

/** Reads the sides that were chosen in a form. */
export function takeOf(fields: Fields): Record<string, SideName> {
  return Object.fromEntries(
    Object.entries(fields).flatMap(([name, side]) =>
      name.startsWith(TAKE) && (side === 'ours' || side === 'theirs')
        ? [[name.slice(TAKE.length), side]]
        : [],
    ),
  );
}

/** Fields that ask for a side for each name in conflict. */
export function ConflictChoices({
  conflicts,
  sides,
}: {
  conflicts: ModelConflict[];
  sides: Record<SideName, Side>;
}) {
  const repository = useRepository();
  const keyOf = ({ path, name }: ModelConflict): string => `${path}#${name}`;
  const names = [...new Map(conflicts.map((conflict) => [keyOf(conflict), conflict]))];
  // A browser allows only a few 3D views at once.
  const [drawn, setDrawn] = useState(names[0]?.[0]);
  return names.map(([key, { path, name, title }]) => (
    <fieldset key={key} className="stack tight conflict">
      <legend>
        <strong>{title}</strong> <span className="quiet">in {path.replace(MASTER, '') || path}</span>
      </legend>
      <Table
        columns={['What', sides.ours.label, sides.theirs.label]}
        rows={conflicts.filter((each) => keyOf(each) === key)}
      >
        {({ what, ours, theirs }) => (
          <>
            <td>{what}</td>
            {[ours, theirs].map((value, side) => (
              <td key={side}>
                {ours === null && theirs === null ? 'changed in its own way' : textOf(value)}
              </td>
            ))}
          </>
        )}
      </Table>
      <div className="pair">
        {SIDES.map((side) => {
          const { label, commit } = sides[side];
          return (
            <div key={side} className="stack tight side">
              <Checkbox type="radio" required name={TAKE + key} value={side} label={`Take: ${label}`} />
              {commit && key === drawn && (
                <HostedModel
                  address={addressOf({ ...repository, rev: commit, path })}
                  anchor={name}
                  compact
                />
              )}
            </div>
          );
        })}
      </div>
      {key !== drawn && (
        <p>
          <button type="button" onClick={() => setDrawn(key)}>
            Show {title} in 3D
          </button>
        </p>
      )}
    </fieldset>
  ));
}

function textOf(value: unknown): string {
  if (value === null) return 'none';
  return Array.isArray(value) ? `(${value.join(', ')})` : String(value);
}
