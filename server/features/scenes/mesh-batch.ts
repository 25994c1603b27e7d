/** Many meshes in one answer. `docs/geometry.md` has its format. */
import { setTimeout as pause } from 'node:timers/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { type Content, collect, memoryContent } from '../../../model/content/content.ts';
import { Failure } from '../../../model/failure.ts';

/** Once one mesh is ready, the answer waits this long for more. The rest are still made, for the next request. */
const GRACE_MS = 150;
/** An answer takes no further mesh once it is this large. */
const FULL_BYTES = 16 * 2 ** 20;

export async function meshBatch(ids: string[], meshOf: (id: string) => Promise<Content>): Promise<Content> {
  const [ready, errors] = [new Map<string, Content | Failure>(), [] as unknown[]];
  const first = Promise.withResolvers<void>();
  const all = Promise.all(
    ids.map(async (id) => {
      const outcome = await meshOf(id).catch((error: unknown) =>
        error instanceof Failure ? error : void errors.push(error),
      );
      if (!outcome) return;
      ready.set(id, outcome);
      first.resolve();
    }),
  );
  await Promise.race([all, first.promise.then(() => pause(GRACE_MS, undefined, { ref: false }))]);
  if (ready.size === 0) throw errors[0];

  const [entries, parts] = [[] as object[], [] as Buffer[]];
  let bytes = 0;
  for (const id of ids) {
    const outcome = ready.get(id);
    if (outcome instanceof Failure) entries.push({ id, failure: outcome.message });
    else if (outcome && bytes < FULL_BYTES) {
      const part = await collect(outcome.chunks());
      entries.push({ id, bytes: part.length });
      parts.push(part);
      bytes += part.length;
    }
  }
  const list = Buffer.from(`${JSON.stringify(entries)}\n`);
  return memoryContent(await promisify(gzip)(Buffer.concat([list, ...parts]), { level: 1 }));
}
