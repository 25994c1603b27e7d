import { useMemo } from 'react';
import { Table } from '../components/table.tsx';
import { placesWhere, type ShownNode } from './shown.ts';

/** Counts products by name, and IFC objects by type. */
export function PartsList({
  nodes,
  selected,
  select,
}: {
  nodes: ShownNode[];
  selected: ReadonlySet<number>;
  select: (nodes: number[]) => void;
}) {
  const kinds = useMemo(() => {
    const at = (place: number | undefined): ShownNode => nodes[place ?? 0] as ShownNode;
    const parts = placesWhere(nodes, ({ mesh, change }) => mesh && change !== 'removed');
    const groups = Map.groupBy(parts, (place) =>
      at(place).type === 'PRODUCT' ? at(place).name : at(place).type,
    );
    return [...groups]
      .map(([key, places]) => ({
        label: at(places[0]).type === 'PRODUCT' ? at(places[0]).title : key,
        places,
      }))
      .sort((a, b) => a.label.localeCompare(b.label, 'en', { numeric: true }));
  }, [nodes]);
  return (
    <Table columns={['Part', 'Count']} rows={kinds} className="files parts">
      {({ label, places }) => (
        <>
          <td>
            <button
              type="button"
              className="plain"
              aria-pressed={places.some((place) => selected.has(place))}
              onClick={() => select(places)}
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
