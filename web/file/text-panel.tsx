import { lazy } from 'react';
import { addressOf, baseName, type RepositoryPath } from '../address.ts';
import { useText } from '../api/queries.ts';
import { CrashGuard } from '../components/crash-guard.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { byteSize } from '../quantity.ts';

const Markdown = lazy(() => import('../components/markdown.tsx'));

const MAX_SHOWN_BYTES = 500_000;

export function TextPanel({ place, size }: { place: RepositoryPath; size: number }) {
  return (
    <Panel title={baseName(place)}>
      {size > MAX_SHOWN_BYTES ? (
        <p className="padded quiet">Files over {byteSize(MAX_SHOWN_BYTES)} are not shown. Download it.</p>
      ) : (
        <Text address={addressOf(place)} />
      )}
    </Panel>
  );
}

function Text({ address }: { address: string }) {
  return (
    <Loaded query={useText(address)} what="the text">
      {(text) => {
        if (text === '') return <p className="padded quiet">This file is empty.</p>;
        if (text.includes('\0')) return <p className="padded quiet">This file is not text. Download it.</p>;
        if (!/\.md$/i.test(address)) return <pre className="padded">{text}</pre>;
        return (
          <CrashGuard>
            <Markdown text={text} address={address} />
          </CrashGuard>
        );
      }}
    </Loaded>
  );
}
