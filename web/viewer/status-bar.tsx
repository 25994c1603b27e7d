import type { ReactNode } from 'react';
import { asWritten } from '../ifc-type.ts';
import { count } from '../quantity.ts';
import type { Progress } from './mesh-stream.ts';
import { useViewer } from './viewer-context.ts';

export function StatusBar({ progress, children }: { progress: Progress; children: ReactNode }) {
  const { scene, selected } = useViewer();
  const { nodes, unlisted, isComparison, diagnostics } = scene;
  const { drawn, awaited, boxed, failures } = progress;
  const titles = new Set([...selected].flatMap((place) => nodes[place]?.title ?? []));
  const [title] = titles;
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  return (
    <footer className="row">
      <span role="status" className="quiet">
        {count(drawn, 'part')} drawn{awaited > 0 && `, ${awaited} to come…`}
        {awaited === 0 && unlisted?.size ? `, ${count(unlisted.size, 'group')} not opened` : ''}
        {boxed > 0 && `, ${boxed} shown as boxes to save memory`}
      </span>
      {errors > 0 && <span className="failed">The model is incomplete, as listed below.</span>}
      {title !== undefined && (
        <span className="selection">
          Selected: <strong>{asWritten(title)}</strong>
          {selected.size > 1 &&
            (titles.size === 1 ? ` × ${selected.size}` : ` and ${selected.size - 1} more`)}
        </span>
      )}
      {isComparison && (
        <span className="row last">
          <span className="key good">added</span>
          <span className="key bad">removed</span>
          <span className="key warn">changed</span>
          <span className="key moved">moved</span>
        </span>
      )}
      {failures.length > 0 && (
        <details className="failed">
          <summary>{count(failures.length, 'thing')} cannot be drawn</summary>
          <pre>{failures.join('\n')}</pre>
        </details>
      )}
      {children}
    </footer>
  );
}
