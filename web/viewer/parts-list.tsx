import { useMemo } from 'react';
import { Table } from '../components/table.tsx';
import { asWritten } from '../ifc-type.ts';
import { placesWhere, type ShownNode } from './shown.ts';
import { useViewer } from './viewer-context.ts';
import { hasWords, naturally } from './words.ts';

/** Counts products by name, and IFC objects by type. */
export function PartsList({ filter }: { filter: string }) {
  const { scene, selected, change } = useViewer();
  const { nodes } = scene;
  const kinds = useMemo(() => {
    const at = (place: number | undefined): ShownNode => nodes[place ?? 0] as ShownNode;
    const parts = placesWhere(nodes, ({ mesh, change }) => mesh && change !== 'removed');
    const groups = Map.groupBy(parts, (place) =>
      at(place).type === 'PRODUCT' ? at(place).name : at(place).type,
    );
    return [...groups]
      .map(([key, places]) => ({
        key,
        label: at(places[0]).type === 'PRODUCT' ? at(places[0]).title : asWritten(key),
        places,
      }))
      .sort((a, b) => naturally(a.label, b.label));
  }, [nodes]);
  return (
    <Table
      columns={['Part', 'Count']}
      rows={kinds.filter(({ label }) => hasWords(label, filter))}
      className="files parts"
      empty="No part has that in its name."
    >
      {({ key, label, places }) => (
        <>
          <td>
            <button
              type="button"
              className="plain"
              aria-pressed={places.some((place) => selected.has(place))}
              onClick={() => change({ selection: [key] })}
            >
              {label}
            </button>
          </td>
          <td>{places.length}</td>
        </>
      )}
    </Table>
  );
}
