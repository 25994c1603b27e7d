import { useMemo } from 'react';
import { Table } from '../components/table.tsx';
import { entriesOf, pmiOf } from './pmi.ts';
import { placesWhere, type ShownScene } from './shown.ts';
import { useViewer } from './viewer-context.ts';
import { hasWords, naturally } from './words.ts';

export function nodesWithPmi(scene: ShownScene): number[] {
  return placesWhere(
    scene.nodes,
    ({ tolerances }, node) => tolerances || pmiOf(scene, node)?.annotations.length,
  );
}

/** The tolerances and annotations of these nodes. Choosing one lights its faces. */
export function PmiList({ nodes, filter = '' }: { nodes: number[]; filter?: string }) {
  const { scene, lit, light } = useViewer();
  const entries = useMemo(
    () => nodes.flatMap((node) => entriesOf(scene, node).sort((a, b) => naturally(a.text, b.text))),
    [scene, nodes],
  );
  return (
    <Table
      columns={['Tolerance or annotation']}
      rows={entries.filter(({ text }) => hasWords(text, filter))}
      className="parts pmi"
      empty="None has that in its text."
    >
      {(entry) => {
        const isLit =
          lit?.node === entry.node && lit.faces === entry.faces && lit.annotation === entry.annotation;
        return (
          <td>
            <button
              type="button"
              className="plain"
              aria-pressed={isLit}
              onClick={() => light(isLit ? undefined : entry)}
            >
              {entry.text}
            </button>
            {nodes.length > 1 && <small className="quiet">{scene.nodes[entry.node]?.title}</small>}
            {isLit && entry.faces.length === 0 && (
              <small className="quiet">The file ties it to no face.</small>
            )}
          </td>
        );
      }}
    </Table>
  );
}
