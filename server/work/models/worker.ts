import type { MessagePort } from 'node:worker_threads';
import { type Content, memoryContent, rangedContent } from '../../../model/content/content.ts';
import type { SchemaFile } from '../../../model/express/library.ts';
import { Failure } from '../../../model/failure.ts';
import type { FailureCode } from '../../../model/failure-codes.ts';
import type { RunSummary } from '../../../model/nc/summary.ts';
import type { CheckOptions, checkConformance } from '../../../model/operations/check/check.ts';
import type { diff } from '../../../model/operations/diff/diff.ts';
import type { expose } from '../../../model/operations/expose/expose.ts';
import type { FederateOptions, federate } from '../../../model/operations/federate.ts';
import type { MergeOptions, MergeResult } from '../../../model/operations/merge/merge.ts';
import type { MergeSettings } from '../../../model/operations/merge/merge-revisions.ts';
import type { NarrowMerge } from '../../../model/operations/merge/narrow.ts';
import type { FolderChanges } from '../../../model/operations/merge/staged.ts';
import type { Versions } from '../../../model/operations/merge/three-way.ts';
import type {
  Hosting,
  PlaceOptions,
  place,
  UnplaceOptions,
  unplace,
} from '../../../model/operations/place/place.ts';
import type { TagChanges } from '../../../model/operations/release/retag.ts';
import type { splitAndSettle } from '../../../model/operations/release/split.ts';
import type { Relinked, RelinkOptions } from '../../../model/operations/relink.ts';
import type { PartVerdict, PlacePair } from '../../../model/operations/same-part.ts';
import type { ToleranceQuery, tolerances } from '../../../model/operations/tolerances.ts';
import type { AddressPair } from '../../../model/operations/unchanged-parts.ts';
import type { Diagnostic } from '../../../model/p21/diagnostics.ts';
import type { Standing } from '../../../model/release/standing.ts';
import { Incomplete } from '../../../model/resolve/assemble.ts';
import { Resolver, type SummaryStore } from '../../../model/resolve/resolver.ts';
import type { SamenessOptions } from '../../../model/resolve/revision.ts';
import type { LocatedFace, MeshFace } from '../../../model/scene/faces.ts';
import { DiskCache } from '../../../storage/blobs/cache.ts';
import type { ServerLimits } from '../../limits.ts';
import { reworded, withApiRemedy } from '../../remedies.ts';
import { releaseMemory } from '../heap.ts';
import { summariesIn } from '../summaries.ts';
import { type Calls, callsOver, readInPieces } from './channel.ts';
import type { Described, DescribingWork, ListingWork } from './properties.ts';
import type { ReviewSummaries, ReviewWork } from './reviews.ts';
import type { SceneWork } from './scenes.ts';
import type { SearchWork } from './search-parts.ts';
import type { ThumbnailSummary, ThumbnailWork } from './thumbnails.ts';

export type ModelWork = { partial?: boolean; vendor?: boolean; shallow?: boolean } & (
  | { operation: 'flatten' | 'pack' | 'nc' | 'gcode' | 'standing' | 'checkout'; uri: string }
  | { operation: 'checkin' | 'checkin-narrowly'; uri: string; target: string }
  | { operation: 'sound'; uri: string }
  | { operation: 'summarise'; uri: string; most: number }
  | ({ operation: 'merge-narrowly'; uris: Versions<string> } & MergeSettings)
  | ({ operation: 'merge'; uris: Versions<string> } & MergeOptions)
  | { operation: 'place'; uri: string; model: string; options: PlaceOptions & Hosting }
  | ({ operation: 'unplace'; uri: string; name: string } & UnplaceOptions)
  | ({ operation: 'check'; uris: string[] } & CheckOptions)
  | ({ operation: 'diff'; a: string; b: string } & SamenessOptions)
  | ({ operation: 'relink' } & RelinkOptions)
  | ReviewWork
  | { operation: 'same-part'; pairs: PlacePair[] }
  | { operation: 'unchanged-parts'; pairs: AddressPair[] }
  | ({ operation: 'federate'; uris: string[] } & FederateOptions)
  | SceneWork
  | DescribingWork
  | SearchWork
  | ListingWork
  | { operation: 'files-above'; uri: string }
  | { operation: 'released-among'; uris: string[] }
  | ThumbnailWork
  | { operation: 'lock'; uri: string; dropSignatures: boolean | undefined; relativeWithin: string }
  | { operation: 'expose' | 'release'; uri: string; output: string }
  | ({ operation: 'retag'; uri: string } & TagChanges)
  | { operation: 'split'; uri: string; output: string; shownAs: string; replace: boolean | undefined }
  | ({ operation: 'face'; uri: string } & MeshFace)
  | ({ operation: 'tolerances'; uri: string } & ToleranceQuery)
);

/** What each kind of work returns, besides the bytes that it writes. */
export interface ModelSummaries
  extends ReviewSummaries,
    Record<'flatten' | 'pack' | 'nc' | 'gcode' | ListingWork['operation'], object> {
  properties: Described;
  'search-parts': object;
  'files-above': { files: string[] };
  checkout: { name: string };
  checkin: MergeResult;
  merge: MergeResult;
  sound: { files: string[] | undefined };
  summarise: object;
  /** These two have no `changes` if only the whole model will do. */
  'checkin-narrowly': { changes: FolderChanges | undefined };
  'merge-narrowly': { changes: NarrowMerge | undefined };
  place: Awaited<ReturnType<typeof place>>;
  unplace: Awaited<ReturnType<typeof unplace>>;
  check: Awaited<ReturnType<typeof checkConformance>>;
  federate: Awaited<ReturnType<typeof federate>>;
  diff: Awaited<ReturnType<typeof diff>>;
  /** The files are written one after another, and `sizes` has each one's path and length. */
  relink: { sizes: Map<string, number>; stuck: Relinked['stuck'] };
  'same-part': PartVerdict[];
  'unchanged-parts': boolean[];
  scene: { meshes: string[] };
  'draw-ahead': { meshes: string[] };
  thumbnail: ThumbnailSummary;
  /** It writes nothing if the file has these stamps and digests already. */
  lock: { diagnostics: Diagnostic[] };
  expose: Awaited<ReturnType<typeof expose>>;
  release: { diagnostics: Diagnostic[] };
  retag: { uri: string; diagnostics: Diagnostic[] };
  standing: Standing;
  'released-among': { uris: string[] };
  face: LocatedFace;
  split: Awaited<ReturnType<typeof splitAndSettle>>;
  tolerances: Awaited<ReturnType<typeof tolerances>>;
}

export interface ModelResult<Work extends ModelWork> {
  summary: ModelSummaries[Work['operation']];
  output: Content;
}

export interface ModelTask {
  work: ModelWork;
  limits: ServerLimits;
  registry: string;
  /** The folder of derived data. */
  cache: string;
  port: MessagePort;
}

/** A `Failure` would lose its class and code between threads. */
export type ModelOutcome =
  { summary: object } | { code: FailureCode; message: string; diagnostics?: Diagnostic[] };

/** It lasts as long as the thread, which works for one server. */
let summaries: SummaryStore | undefined;

export default function workOnModel(task: ModelTask): Promise<ModelOutcome> {
  return outcomeOf(task).finally(releaseMemory);
}

async function outcomeOf({ work, limits, registry, cache, port }: ModelTask): Promise<ModelOutcome> {
  const calls = callsOver(port);
  const contentOf = (file: number, size: number, key?: string): Content =>
    rangedContent(size, (start, end) => readInPieces(calls, file, start, end), key);
  const lists: SchemaFile[][] = [];
  summaries ??= summariesIn(new DiskCache(cache), limits);
  const resolver = new Resolver({
    limits,
    registry,
    summaries,
    source: {
      list: (folder) => calls.list(folder.href),
      versionOf: (url) => calls.versionOf(url.href),
      async listingOf(url) {
        const found = await calls.listingOf(url.href);
        const groups = found?.keys.map((key, at) => ({ key, files: () => calls.filesOf(found.listing, at) }));
        return found && groups && { scope: found.scope, groups };
      },
      async open(url) {
        const { file, size, ...stored } = await calls.open(url.href);
        return { ...stored, content: typeof file === 'number' ? contentOf(file, size) : memoryContent(file) };
      },
    },
    async schemas(holder) {
      const { list, files } = await calls.schemas(holder);
      lists[list] ??= files.map(({ uri, file, size, key }) => ({ uri, content: contentOf(file, size, key) }));
      return lists[list];
    },
  });
  try {
    return { summary: await perform(resolver, work, calls) };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return {
      code: error.code,
      message:
        work.operation === 'split' ? error.message.replaceAll(work.output, work.shownAs) : error.message,
      ...(error instanceof Incomplete && { diagnostics: error.diagnostics }),
    };
  } finally {
    port.close();
  }
}

function runAsJson(run: RunSummary): string {
  const stopped = run.stopped && reworded(run.stopped, 'api');
  return JSON.stringify({ ...run, stopped, diagnostics: run.diagnostics.map(withApiRemedy) });
}

/** Each operation is loaded when it is first asked for. Loading them all would double a thread's start. */
async function perform(resolver: Resolver, work: ModelWork, calls: Calls): Promise<object> {
  switch (work.operation) {
    case 'place': {
      const { place } = await import('../../../model/operations/place/place.ts');
      return place(resolver, work.uri, work.model, work.options);
    }
    case 'unplace': {
      const { unplace } = await import('../../../model/operations/place/place.ts');
      return unplace(resolver, work.uri, work.name, work);
    }
    case 'merge': {
      const { merge } = await import('../../../model/operations/merge/merge.ts');
      return merge(resolver, work.uris, work);
    }
    case 'checkin': {
      const { checkin } = await import('../../../model/operations/checkout/checkin.ts');
      return checkin(resolver, work.uri, work.target);
    }
    case 'sound': {
      const { soundFragments } = await import('../../../model/operations/sound.ts');
      return { files: await soundFragments(resolver, work.uri) };
    }
    case 'summarise': {
      const { summariseModel } = await import('../../../model/summary/census.ts');
      await summariseModel(resolver, work.uri, work.most);
      return {};
    }
    case 'checkin-narrowly': {
      const { checkinNarrowly } = await import('../../../model/operations/checkout/narrow.ts');
      return { changes: await checkinNarrowly(resolver, work.uri, work.target) };
    }
    case 'merge-narrowly': {
      const { mergeNarrowly } = await import('../../../model/operations/merge/narrow.ts');
      return { changes: await mergeNarrowly(resolver, work.uris, { take: work.take }) };
    }
    case 'checkout': {
      const { checkout } = await import('../../../model/operations/checkout/checkout.ts');
      const { name, chunks } = await checkout(resolver, work.uri);
      for await (const chunk of chunks(true)) await calls.write(new Uint8Array(chunk));
      return { name };
    }
    case 'check': {
      const { checkConformance } = await import('../../../model/operations/check/check.ts');
      return checkConformance(resolver, work.uris, work);
    }
    case 'nc':
    case 'gcode': {
      const { writeGcode } = await import('../../../model/nc/gcode.ts');
      const { runWorkplan } = await import('../../../model/nc/run.ts');
      const { summarize } = await import('../../../model/nc/summary.ts');
      const events = await Array.fromAsync(runWorkplan(resolver, work.uri, calls));
      // The result is sent as text, since millions of small objects cross between threads slowly.
      await calls.write(
        new TextEncoder().encode(work.operation === 'nc' ? runAsJson(summarize(events)) : writeGcode(events)),
      );
      return {};
    }
    case 'diff': {
      const { diff } = await import('../../../model/operations/diff/diff.ts');
      return diff(resolver, work.a, work.b, work);
    }
    case 'relink': {
      const { relink } = await import('../../../model/operations/relink.ts');
      const { files, stuck } = await relink(resolver, work);
      for (const content of files.values())
        for await (const chunk of content.chunks()) await calls.write(new Uint8Array(chunk));
      return { sizes: new Map([...files].map(([path, { size }]) => [path, size])), stuck };
    }
    case 'follow-parts':
    case 'parts-to-test':
    case 'overlaps': {
      const { workOnReview } = await import('./reviews.ts');
      return workOnReview(resolver, work);
    }
    case 'same-part': {
      const { samePart } = await import('../../../model/operations/same-part.ts');
      return samePart(resolver, work.pairs);
    }
    case 'unchanged-parts': {
      const { unchangedParts } = await import('../../../model/operations/unchanged-parts.ts');
      return unchangedParts(resolver, work.pairs);
    }
    case 'federate': {
      const { federate } = await import('../../../model/operations/federate.ts');
      return federate(resolver, work.uris, work);
    }
    case 'tolerances': {
      const { tolerances } = await import('../../../model/operations/tolerances.ts');
      return tolerances(resolver, work.uri, work);
    }
    case 'expose': {
      const { expose } = await import('../../../model/operations/expose/expose.ts');
      const exposed = await expose(resolver, work.uri, work);
      const source = await resolver.open(work.uri);
      const { findings } = await source.data();
      return {
        ...exposed,
        diagnostics: [
          ...findings.map((finding) => ({ ...finding, uri: source.uri })),
          ...exposed.diagnostics,
        ],
      };
    }
    case 'split': {
      const { splitAndSettle } = await import('../../../model/operations/release/split.ts');
      return splitAndSettle(resolver, work.uri, work);
    }
    case 'face': {
      const { locateFace } = await import('../../../model/scene/faces.ts');
      return locateFace(resolver, work.uri, work);
    }
    case 'standing': {
      const { standingOf } = await import('../../../model/release/standing.ts');
      return standingOf(resolver, await resolver.open(work.uri));
    }
    case 'released-among': {
      const { releasedAmong } = await import('../../../model/release/standing.ts');
      return { uris: await releasedAmong(resolver, work.uris) };
    }
    case 'release':
    case 'retag': {
      const { release } = await import('../../../model/operations/release/release.ts');
      const { retag } = await import('../../../model/operations/release/retag.ts');
      const { content, ...summary } = await (work.operation === 'retag'
        ? retag(resolver, work.uri, work)
        : release(resolver, work.uri, work));
      for await (const chunk of content.chunks()) await calls.write(new Uint8Array(chunk));
      return summary;
    }
    case 'properties': {
      const { describe } = await import('./properties.ts');
      return describe(resolver, work);
    }
    case 'search-parts': {
      const { writeSearchRows } = await import('./search-parts.ts');
      await writeSearchRows(resolver, work, calls.write);
      return {};
    }
    case 'files-above': {
      const { filesAbove } = await import('../../../model/operations/properties/properties.ts');
      return { files: await filesAbove(resolver, work.uri) };
    }
    case 'bom':
    case 'bom-csv':
    case 'property-names':
    case 'property-values': {
      const { listAsText } = await import('./properties.ts');
      await calls.write(new TextEncoder().encode(await listAsText(resolver, work)));
      return {};
    }
    case 'scene':
    case 'draw-ahead': {
      const { workOnScene } = await import('./scenes.ts');
      return workOnScene(resolver, work, calls.write);
    }
    case 'lock': {
      const { lock } = await import('../../../model/operations/lock.ts');
      const { content, population } = await lock(resolver, work.uri, work, work.relativeWithin);
      for await (const chunk of content?.chunks() ?? []) await calls.write(new Uint8Array(chunk));
      return { diagnostics: population.diagnostics };
    }
    case 'thumbnail': {
      const { workOnThumbnail } = await import('./thumbnails.ts');
      return workOnThumbnail(resolver, work);
    }
    default: {
      const { flatten } = await import('../../../model/operations/flatten.ts');
      const { pack } = await import('../../../model/operations/pack/pack.ts');
      const { chunks, ...summary } = await (work.operation === 'pack' ? pack : flatten)(
        resolver,
        work.uri,
        work,
      );
      for await (const chunk of chunks(true)) await calls.write(new Uint8Array(chunk));
      return summary;
    }
  }
}
