import { LRUCache } from 'lru-cache';
import { REGISTRY_PATH } from '../../model/resolve/registry.ts';
import type { Resolution } from '../../model/resolve/resolution.ts';
import { Problem } from '../http/problem.ts';
import { JsonText } from '../http/responses.ts';
import type { ResolverContext } from './context.ts';
import { hostedInputs, hostedResolver } from './resolver.ts';
import { type SeenRevision, Snapshot } from './snapshot.ts';

type Answer = JsonText<Extract<Resolution, { status: 'resolved' }>>;

/** Roughly what an entry takes in memory besides its text. */
const ENTRY_BYTES = 500;

/**
 * Remembers resolutions. One is given again only to a caller who, now, sees the same commit at each
 * revision that it passed through.
 */
export class Resolutions {
  readonly #known: LRUCache<string, { answer: Answer; seenRevisions: SeenRevision[] }>;

  constructor(mostBytes: number) {
    this.#known = new LRUCache({ maxSize: mostBytes });
  }

  /** Resolves an address, and gives the resolution as JSON text. Throws if it is unresolved. */
  async resolve(context: ResolverContext, uri: string): Promise<Answer> {
    const key = `${context.ownOrigins} ${uri}`;
    const [known, snapshot] = [this.#known.get(key), new Snapshot(context)];
    if (known && (await snapshot.agreesWith(known.seenRevisions))) return known.answer;

    const { source, schemas } = hostedInputs(context, snapshot);
    let restsOnGit = true;
    const resolution = await hostedResolver(context, {
      source: {
        open(url) {
          restsOnGit &&= context.ownOrigins.includes(url.origin) && !url.pathname.startsWith(REGISTRY_PATH);
          return source.open(url);
        },
      },
      schemas(holder) {
        restsOnGit = false;
        return schemas(holder);
      },
    }).resolve(uri);
    if (resolution.status !== 'resolved')
      throw new Problem(resolution.reason, resolution.message, { status: 404, members: resolution });
    const text = JSON.stringify(resolution);
    // The buffer is not taken from Node's pool, since a cached slice would keep a whole slab in memory.
    const json = Buffer.alloc(Buffer.byteLength(text), text);
    const [answer, size]: [Answer, number] = [new JsonText(json), json.length + key.length + ENTRY_BYTES];
    if (restsOnGit) this.#known.set(key, { answer, seenRevisions: await snapshot.seenRevisions() }, { size });
    return answer;
  }
}
