import { useState } from 'react';
import type { Overlaps, PartPlace } from '../../server/api.ts';
import { useApi } from '../api/queries.ts';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { Table } from '../components/table.tsx';
import { count } from '../quantity.ts';

interface Props {
  before: string | undefined;
  after: string;
  /** Without this, the test waits to be asked for. */
  isWanted: boolean;
  show: (parts: PartPlace[]) => void;
}

/** The unit that suits so many cubic millimetres, and its size. */
function unitFor(volume: number): [unit: string, size: number] {
  return volume >= 1e8 ? ['m³', 1e9] : volume >= 1e4 ? ['cm³', 1e3] : ['mm³', 1];
}

/** Meshes are not exact, so a volume has only three digits. */
function volumeText(volume: number): string {
  const [unit, size] = unitFor(volume);
  return `${(volume / size).toLocaleString('en', { maximumSignificantDigits: 3 })} ${unit}`;
}

export function OverlapsPanel({ before, after, isWanted, show }: Props) {
  const [isAsked, setAsked] = useState(isWanted);
  const [volume, setVolume] = useState<string>();
  const query = useApi(
    'GET /overlaps',
    { a: before, b: after, volume },
    { enabled: isAsked, onceFor: 'commits' },
  );
  const [unit, size] = unitFor(query.data?.volume ?? 0);
  const actions = isAsked ? (
    query.data && (
      <form
        className="row threshold"
        onSubmit={(event) => {
          event.preventDefault();
          setVolume((Number(new FormData(event.currentTarget).get('volume')) * size).toFixed(3));
        }}
      >
        <label className="row">
          Larger than
          <input
            key={query.data.volume}
            name="volume"
            type="number"
            min={0}
            max={1e14 / size}
            step="any"
            required
            defaultValue={query.data.volume / size}
          />
          {unit}
        </label>
        <button type="submit">Apply</button>
      </form>
    )
  ) : (
    <button type="button" onClick={() => setAsked(true)}>
      Look for overlaps
    </button>
  );
  return (
    <Panel title="New overlaps" note="parts that run into each other" actions={actions}>
      {isAsked && (
        <Loaded query={query} what="the overlaps">
          {(found) => <Found found={found} show={show} />}
        </Loaded>
      )}
    </Panel>
  );
}

function Found({ found, show }: { found: Overlaps } & Pick<Props, 'show'>) {
  const { overlaps, changed, tested, untested, untestedCount } = found;
  return (
    <>
      <p className="padded row">
        {overlaps.length > 0 && <span className="badge bad">{count(overlaps.length, 'overlap')}</span>}
        {overlaps.length + untestedCount === 0 && <span className="badge good">None</span>}
        {untestedCount > 0 && <span className="badge warn">Not all was tested</span>}
        <span className="quiet">
          {changed === 0
            ? 'No solid was found to be new, moved or of another shape.'
            : `${count(changed, 'part')} ${changed === 1 ? 'is' : 'are'} new, moved or of another shape, and ${count(tested, 'pair')} came close enough to be tested.`}
        </span>
      </p>
      <Table columns={['Parts', 'Overlap', 'Before']} rows={overlaps} className="overlaps">
        {({ parts, volume, before }) => (
          <>
            <td>
              <button type="button" className="plain" onClick={() => show(parts)}>
                {parts[0].title} and {parts[1].title}
              </button>
            </td>
            <td>{volumeText(volume)}</td>
            <td className="quiet">
              {before === null ? 'not known' : before > 0 ? volumeText(before) : 'none'}
            </td>
          </>
        )}
      </Table>
      {untestedCount > 0 && (
        <details className="differences" open={untestedCount <= 5}>
          <summary>
            <strong>Not tested, or not wholly</strong>{' '}
            <span className="badge warn">{untestedCount.toLocaleString('en')}</span>
          </summary>
          <Table columns={['Part', 'Why']} rows={untested}>
            {({ part, reason }) => (
              <>
                <td>
                  {part && (
                    <button type="button" className="plain" onClick={() => show([part])}>
                      {part.title}
                    </button>
                  )}
                </td>
                <td>{reason}</td>
              </>
            )}
          </Table>
        </details>
      )}
    </>
  );
}
