/** The instances that a script makes with `P21.add`. */

import {
  type Entity,
  type Instance,
  is,
  mapInstance,
  type Reference,
  type Value,
} from '../../model/p21/value.ts';
import type { Fragment } from '../../model/resolve/fragment.ts';
import { fromWire, listIn, malformed, textIn } from './wire.ts';

export async function highestNumberIn(file: Fragment): Promise<number> {
  const table = await (await file.data()).table();
  const ids = [
    ...Array.from({ length: table.count }, (_, row) => table.idOf(row)),
    ...file.interface.references.map(({ id }) => id),
  ];
  return ids.reduce((highest, id) => Math.max(highest, Number(id.slice(1)) || 0), 0);
}

/** Reads the instances that a script added. Data cannot hold an address, so each address gets a reference. */
export async function readAdditions(
  own: Fragment,
  reported: unknown,
  nesting: number,
): Promise<{ instances: Instance[]; references: Reference[] }> {
  const added = listIn(reported);
  const highest = added.length > 0 ? await highestNumberIn(own) : 0;
  const references = new Map<string, Reference>();
  const referred = (leaf: Value): Value => {
    if (!is(leaf, 'uri')) return leaf;
    const reference = references.get(leaf.uri) ?? {
      id: `#${highest + added.length + references.size + 1}`,
      item: leaf,
      tags: {},
    };
    references.set(leaf.uri, reference);
    return { ref: reference.id };
  };
  const instances = added.map((wire, at): Instance => {
    const parts = listIn(wire)
      .map(
        ({ type, parameters }): Entity => ({
          type: textIn(type),
          parameters: (Array.isArray(parameters) ? parameters : malformed()).map((each) =>
            fromWire(each, nesting),
          ),
        }),
      )
      .sort((a, b) => (a.type < b.type ? -1 : 1));
    return mapInstance(
      { id: `#${highest + at + 1}`, ...(parts.length === 1 ? (parts[0] as Entity) : { parts }) },
      referred,
    );
  });
  return { instances, references: [...references.values()] };
}
