import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { MessageChannel } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import type { Content } from '../../../model/content/content.ts';
import { spool } from '../../../model/content/spool.ts';
import type { SchemaFile } from '../../../model/express/library.ts';
import { Failure, Outage } from '../../../model/failure.ts';
import { FairQueue, type Requester } from '../../../model/fair-queue.ts';
import { raiseLimit } from '../../../model/limits.ts';
import type { Ask } from '../../../model/nc/decisions.ts';
import { Incomplete } from '../../../model/resolve/assemble.ts';
import type { SchemaSource } from '../../../model/resolve/schema-source.ts';
import type { FileGroup, Listing, Source } from '../../../model/sources/source.ts';
import type { ServerLimits } from '../../limits.ts';
import { threadPool } from '../thread-pool.ts';
import { answerCalls, type Calls } from './channel.ts';
import type { ModelOutcome, ModelResult, ModelTask, ModelWork } from './worker.ts';

const SMALL_BYTES = 2 ** 20;
/** A thread takes a while to load, so it is kept for as long as a person looks at a page. */
const IDLE_MS = 120_000;

/** Where files and their schemas come from. */
export interface ResolverInputs {
  source: Source;
  schemas: SchemaSource;
}

export interface ModelWorkContext extends Requester {
  origin: string;
  registry: string | undefined;
  /** The encoding of raw text that is not UTF-8, in files that have no `encoding` attribute. */
  encoding: string | undefined;
  stopped: AbortSignal;
  /** Work for a request ends when its client hangs up. Other work goes on until the server has `stopped`. */
  abandoned?(): AbortSignal;
  /** The limit on the work's time, if it is not `modelMs`. Waiting for a turn does not count. */
  timeLimit?: 'retargetMs' | 'changedPartsMs';
}

/** Work on whole models, off the event loop. */
export class ModelWorkers {
  readonly #limits: ServerLimits;
  readonly #cache: string;
  readonly #queue: FairQueue;
  #pool: Piscina<ModelTask, ModelOutcome> | undefined;

  /** `cache` is the folder of derived data. */
  constructor(limits: ServerLimits, cache: string) {
    const { modelWorkers: atOnce, modelQueue: each, modelQueueTotal: total } = limits;
    this.#limits = limits;
    this.#cache = cache;
    this.#queue = new FairQueue({ atOnce, room: { each, total, limit: 'modelQueue' } });
  }

  /** The output is complete before any of it is sent, so that a failure is an answer and not a cut-off file. */
  run<Work extends ModelWork>(
    context: ModelWorkContext,
    work: Work,
    inputs: ResolverInputs,
    ask: Ask = async () => undefined,
  ): Promise<ModelResult<Work>> {
    const abandoned = context.abandoned?.() ?? context.stopped;
    return this.#queue
      .run(context, () => this.#perform(context, work, inputs, ask, abandoned), abandoned)
      .catch((error: unknown) => {
        throw abandoned.aborted ? new Outage('busy', 'The work was broken off. Try again soon.') : error;
      });
  }

  async close(): Promise<void> {
    await this.#pool?.destroy();
  }

  async #perform<Work extends ModelWork>(
    context: ModelWorkContext,
    work: Work,
    { source, schemas }: ResolverInputs,
    ask: Ask,
    abandoned: AbortSignal,
  ): Promise<ModelResult<Work>> {
    const [limits, { registry = context.origin, timeLimit = 'modelMs' }] = [this.#limits, context];
    this.#pool ??= threadPool(import.meta.url, 'worker', {
      maxThreads: limits.modelWorkers,
      idleMs: IDLE_MS,
    });
    const { port1, port2: port } = new MessageChannel();
    const written = new PassThrough();
    const output = spool(written);
    const files: Content[] = [];
    const lists = new Map<SchemaFile[], Awaited<ReturnType<Calls['schemas']>>>();
    const listings: Listing[] = [];
    let unexpected: unknown;
    answerCalls(
      port1,
      {
        async open(url) {
          const { uri, content, encoding = context.encoding } = await source.open(new URL(url));
          const size = content.size as number;
          // The main thread holds each numbered file until the work ends, and there may be very many small ones.
          const file =
            size <= SMALL_BYTES ? new Uint8Array(await content.read(0, size)) : files.push(content) - 1;
          return { file, uri, size, encoding };
        },
        list: async (folder) => source.list?.(new URL(folder)),
        versionOf: async (url) => source.versionOf?.(new URL(url)),
        async listingOf(url) {
          const found = await source.listingOf?.(new URL(url));
          return (
            found && {
              listing: listings.push(found) - 1,
              scope: found.scope,
              keys: found.groups.map(({ key }) => key),
            }
          );
        },
        filesOf: (listing, group) => ((listings[listing] as Listing).groups[group] as FileGroup).files(),
        async schemas(holder) {
          const list = await schemas(holder);
          const listed = lists.get(list) ?? {
            list: lists.size,
            files: list.map(({ uri, content }) => ({
              file: files.push(content) - 1,
              uri,
              size: content.size as number,
              key: content.key,
            })),
          };
          lists.set(list, listed);
          return listed;
        },
        // The bytes are copied, or the whole of the buffer behind the bytes would cross.
        read: async (file, start, end) => new Uint8Array(await (files[file] as Content).read(start, end)),
        ask,
        async write(chunk) {
          if (!written.write(chunk)) await once(written, 'drain');
        },
      },
      (error) => {
        unexpected ??= error;
      },
    );
    const late = AbortSignal.timeout(limits[timeLimit]);
    try {
      const running = this.#pool.run(
        { work, limits, registry, cache: this.#cache, port },
        { transferList: [port], signal: AbortSignal.any([late, abandoned]) },
      );
      const [outcome, content] = await Promise.all([running.finally(() => written.end()), output]);
      if ('summary' in outcome)
        return { summary: outcome.summary as ModelResult<Work>['summary'], output: content };
      throw outcome.diagnostics
        ? new Incomplete(outcome.diagnostics)
        : new Failure(outcome.code, outcome.message);
    } catch (error) {
      if (unexpected) throw unexpected;
      if (!late.aborted) throw error;
      throw new Failure(
        'limit',
        `The work was stopped after ${limits[timeLimit]} ms. ${raiseLimit(timeLimit)}`,
      );
    } finally {
      port1.close();
    }
  }
}
