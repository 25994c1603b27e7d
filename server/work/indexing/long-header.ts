/**
 * A master's header lists each fragment several times, and to load all that at once would hold up the event loop. So a
 * stored index has the long lists of its header in pieces.
 */
import { deserialize, serialize } from 'node:v8';
import type { Entity, Value } from '../../../model/p21/value.ts';
import { pace } from '../../../model/pace.ts';
import { batches } from '../../../storage/catalog/batches.ts';

const LONG_LIST = 5000;

/** No value of a file is a set, so one can stand in the place of a list. */
type Pieces = Set<Buffer>;

/** Changes the header, which is then fit only for `joinLongLists`. */
export function cutLongLists(header: Entity[]): void {
  for (const entity of header) {
    const parameters: (Value | Pieces)[] = entity.parameters;
    for (const [at, list] of parameters.entries())
      if (Array.isArray(list) && list.length > LONG_LIST)
        parameters[at] = new Set(Array.from(batches(list), (some) => serialize(some)));
  }
}

export async function joinLongLists(header: Entity[]): Promise<void> {
  for (const entity of header) {
    const parameters: (Value | Pieces)[] = entity.parameters;
    for (const [at, pieces] of parameters.entries()) {
      if (!(pieces instanceof Set)) continue;
      const list: Value[] = [];
      for (const piece of pieces) {
        list.push(...deserialize(piece));
        await pace();
      }
      parameters[at] = list;
    }
  }
}
