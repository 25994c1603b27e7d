import { type ComponentType, createContext, useContext, useMemo, useState } from 'react';
import { absolute, addressOf, lineOf, placeAt, readable } from '../address.ts';
import { count } from '../quantity.ts';
import { AddressLink } from './address-link.tsx';
import { type Cause, causesOf, type Finding, isError } from './causes.ts';

const CAUSES_AT_A_TIME = 50;
/** More places than this are folded. */
const OPEN_PLACES = 2;
const MOST_PLACES = 200;

/** The buttons that mend a cause. A repository's pages provide them. */
export const MendButtons = createContext<ComponentType<{ cause: Cause }> | undefined>(undefined);

interface Props {
  diagnostics: Finding[];
  withFile?: boolean;
}

/** Lists each cause once, with the places at which it shows. */
export function DiagnosticTable({ diagnostics, withFile = false }: Props) {
  const causes = useMemo(() => causesOf(diagnostics), [diagnostics]);
  const [shown, setShown] = useState(CAUSES_AT_A_TIME);
  const Mend = useContext(MendButtons);
  if (causes.length === 0) return null;
  return (
    <ul className="findings">
      {causes.slice(0, shown).map((cause, index) => (
        <li key={`${index} ${cause.first.message}`}>
          <span className="row">
            <span className={isError(cause) ? 'badge bad' : 'badge warn'}>{cause.first.severity}</span>
            {cause.findings.some((finding) => finding.new) && <span className="badge">new</span>}
          </span>
          <div className="cause">
            {cause.headline && <strong>{cause.headline}</strong>}
            <p>{shortened(cause.first)}</p>
            <Places findings={cause.findings} withFile={withFile} />
            {Mend && <Mend cause={cause} />}
          </div>
        </li>
      ))}
      {causes.length > shown && (
        <li>
          <button type="button" onClick={() => setShown(shown + CAUSES_AT_A_TIME)}>
            Show more ({(causes.length - shown).toLocaleString('en')} left)
          </button>
        </li>
      )}
    </ul>
  );
}

/** A finding's message, in which the files of its own repository and revision go by their paths. */
function shortened({ message, uri = '' }: Finding): string {
  const place = placeAt(uri);
  const top = place && absolute(addressOf({ ...place, path: '' }));
  return (top ? message.replaceAll(top, '') : message).replaceAll(`${location.origin}/`, '/');
}

function Places({ findings, withFile }: { findings: Finding[]; withFile: boolean }) {
  const places = new Map<string, Finding>();
  for (const finding of findings) {
    const { path, uri, line } = finding;
    const parts = [path, withFile && uri && readable(uri), line > 0 && `line ${line}`].filter(Boolean);
    if (parts.length > 0) places.set(parts.join(', '), finding);
  }
  if (places.size === 0) return null;
  const list = (
    <ul className="places">
      {[...places].slice(0, MOST_PLACES).map(([place, { uri, line }]) => (
        <li key={place}>{uri ? <AddressLink uri={lineOf(uri, line)}>{place}</AddressLink> : place}</li>
      ))}
      {places.size > MOST_PLACES && <li>and {count(places.size - MOST_PLACES, 'other')}</li>}
    </ul>
  );
  if (places.size <= OPEN_PLACES) return list;
  const files = new Set(findings.map(({ path, uri }) => path ?? uri));
  return (
    <details>
      <summary>
        {count(places.size, 'place')} in {count(files.size, 'file')}
      </summary>
      {list}
    </details>
  );
}
