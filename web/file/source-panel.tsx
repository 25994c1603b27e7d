import { useApi } from '../api/queries.ts';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { Pager, QueryLink, useParameter } from '../components/query-link.tsx';

const LINES_BEFORE = 20;

function reveal(line: HTMLElement | null): void {
  line?.scrollIntoView({ block: 'center' });
}

export function SourcePanel({ address }: { address: string }) {
  const marked = Number(useParameter('line')) || 0;
  const from = Number(useParameter('from')) || Math.max(0, marked - LINES_BEFORE);
  return (
    <Panel
      title="Source"
      actions={from > 0 && <QueryLink changes={{ from: null, line: null }}>To the first line</QueryLink>}
    >
      <Loaded query={useApi('GET /source', { uri: address, from: String(from) })} what="the text">
        {({ lines, next }) => (
          <>
            {lines.length === 0 && <p className="padded quiet">The file has no line {from + 1}.</p>}
            <div className="source code">
              {lines.map((text, at) => {
                const line = from + at + 1;
                return (
                  <div
                    key={line}
                    data-line={line}
                    {...(line === marked && { ref: reveal, 'aria-current': true })}
                  >
                    {text}
                  </div>
                );
              })}
            </div>
            <Pager next={next} />
          </>
        )}
      </Loaded>
    </Panel>
  );
}
