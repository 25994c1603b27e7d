import type { FileInterface, InterfaceFunction } from '../../server/api.ts';
import { send } from '../api/client.ts';
import { ActionForm } from '../components/action.tsx';
import { AddressLink } from '../components/address-link.tsx';
import { Field } from '../components/field.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';

export function ScriptsPanel({
  file: { scripts, functions, uri },
  address,
}: {
  file: FileInterface;
  address: string;
}) {
  if (scripts.length === 0) return <p className="panel empty">This file has no script in its header.</p>;
  return (
    <>
      {functions.map((declared) => (
        <RunForm key={declared.name} declared={declared} address={address} />
      ))}
      {scripts.map((script, index) => (
        <Panel key={index} title={script.name}>
          {'address' in script ? (
            <p className="padded">
              It is kept in <AddressLink uri={script.address} base={uri} />
            </p>
          ) : (
            <pre className="padded">{script.source}</pre>
          )}
        </Panel>
      ))}
    </>
  );
}

function argumentOf(text: string): unknown {
  if (text.startsWith('@')) return { model: text.slice(1) };
  try {
    return JSON.parse(text);
  } catch (error) {
    if (/^[[{"]/.test(text)) throw new Error(`${text} is not JSON: ${(error as Error).message}. Correct it.`);
    return text || null;
  }
}

function RunForm({
  declared: { name, parameters, doc },
  address,
}: {
  declared: InterfaceFunction;
  address: string;
}) {
  return (
    <Panel title={`${name}()`} note="runs in a sandbox with your rights, and stores nothing">
      <ActionForm
        submit={`Run ${name}`}
        failure="The script failed"
        act={async (fields) => {
          const texts = parameters.map((_, at) => fields[at]?.trim() ?? '');
          // What is left empty at the end gets its default.
          const args = texts.slice(0, texts.findLastIndex(Boolean) + 1).map(argumentOf);
          const { result, logs } = await send('POST /run', { body: { uri: address, function: name, args } });
          return (
            <Notice tone="good" title="Result">
              <pre>{JSON.stringify(result, null, 2)}</pre>
              {logs.length > 0 && <pre className="quiet">{logs.join('\n')}</pre>}
            </Notice>
          );
        }}
      >
        {doc && <p className="comment">{doc}</p>}
        <div className="pair">
          {parameters.map((parameter, at) => (
            <Field
              key={at}
              label={parameter}
              name={String(at)}
              required={false}
              placeholder="text, JSON or @address"
            />
          ))}
        </div>
      </ActionForm>
    </Panel>
  );
}
