import { isAddress, readable } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { DamageNotice } from '../components/damage-notice.tsx';
import { Field } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { useSettled } from '../components/use-settled.ts';

interface Props {
  /** The field's text, which is an address or words to search for. */
  value: string;
  onChange: (value: string) => void;
}

export function PartFinder({ value, onChange }: Props) {
  const words = useSettled(value.trim());
  return (
    <div className="stack tight">
      <Field
        label="Model"
        type="search"
        placeholder="Search, or paste an address"
        value={value}
        onChange={(event) => onChange(event.target.value)}
      />
      {words && !isAddress(words) && !isAddress(value) && <Matches words={words} choose={onChange} />}
    </div>
  );
}

function Matches({ words, choose }: { words: string; choose: (address: string) => void }) {
  return (
    <Loaded query={useApi('GET /search', { q: words })} what="the matches">
      {({ files, next, damaged }) => (
        <>
          <DamageNotice damaged={damaged} />
          <ul className="panel list">
            {files
              .filter(({ uri }) => !/\.ifc(zip)?$/i.test(uri))
              .map(({ uri }) => (
                <li key={uri}>
                  <button type="button" className="plain code" onClick={() => choose(new URL(uri).pathname)}>
                    {readable(uri)}
                  </button>
                </li>
              ))}
            {files.length === 0 && <li className="quiet">Nothing matches.</li>}
            {next !== null && <li className="quiet">There are more. Type a word to narrow them down.</li>}
          </ul>
        </>
      )}
    </Loaded>
  );
}
