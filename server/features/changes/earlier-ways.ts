/** Finds what was done with the earlier revisions of an upload. */
import { basename } from 'node:path';
import type { Limits } from '../../../model/limits.ts';
import { schemas } from '../../../model/p21/header.ts';
import { isBuilding } from '../../../model/product/building.ts';
import { MASTER } from '../../../model/sources/source.ts';
import type { GitObjects } from '../../../storage/git/objects.ts';
import { folderOf, pathIn, splitInterface } from '../../commits/laid-out-folder.ts';
import { namesAt } from '../../hosted/snapshot.ts';
import { Problem } from '../../http/problem.ts';
import { hasModelName } from '../../link-index/model-file.ts';
import type { FileRequest } from './draft.ts';
import { INTERFACE_ENDING, withoutEnding } from './outputs.ts';
import type { EarlierWay, EarlierWays } from './responses.ts';
import { afterMoves, type RecordedUpload, readRecord } from './upload-record.ts';
import { withoutVersion } from './version-marks.ts';

/** `stem` is the name of the earlier upload, without its ending. */
type Candidate = Pick<RecordedUpload, 'as' | 'into'> & { stem: string };

const stemOf = (path: string): string => basename(withoutEnding(path));

/** What the repository has at one commit, and what its history says of uploads. */
export class UploadHistory {
  readonly #objects: GitObjects;
  readonly #commit: string;
  readonly #limits: Limits;
  #record: ReturnType<typeof readRecord> | undefined;

  constructor(objects: GitObjects, commit: string, limits: Limits) {
    this.#objects = objects;
    this.#commit = commit;
    this.#limits = limits;
  }

  /** An earlier upload of the very same name counts before those of another version. */
  async waysFor(path: string): Promise<EarlierWays> {
    if (!hasModelName(path)) return { path, ways: [], isSure: false };
    const [stem, isKept] = [stemOf(path), await this.#hasFile(path)];
    const isAlike = (other: string): boolean => withoutVersion(other) === withoutVersion(stem);
    const found = new Map<string, EarlierWay>();
    for (const { stem: earlier, as, into } of await this.#candidates(path, isAlike)) {
      const sameName = earlier === stem;
      if ((found.has(into) && !sameName) || !(await this.#holds(as, into, path))) continue;
      found.set(into, { as, into, keep: as === 'expose' || (as === 'split' && isKept), sameName });
    }
    const ways = [...found.values()].sort((a, b) => Number(b.sameName) - Number(a.sameName));
    const exact = ways.filter(({ sameName }) => sameName);
    // A file that has only ever been kept under this name goes on being kept.
    const isSure = exact.length > 0 ? exact.length === 1 : ways.length === 1 && !isKept;
    return { path, ways, isSure: isSure && !(isKept && ways[0]?.as === 'checkin') };
  }

  async #candidates(path: string, isAlike: (stem: string) => boolean): Promise<Candidate[]> {
    this.#record ??= readRecord(this.#objects, this.#commit);
    const [{ uploads, moves }, folder] = [await this.#record, folderOf(path)];
    const recorded = uploads
      .filter((each) => each.as === 'checkin' || [each.path, each.into].map(folderOf).includes(folder))
      .map((each) => ({ ...each, stem: stemOf(each.path) }));
    const here = (await namesAt(this.#objects, this.#commit, folder.split('/').filter(Boolean))) ?? [];
    const present = new Set(here.map((name) => pathIn(folder, name)));
    const departed = moves.map(({ from }) => from).filter((from) => folderOf(from) === folder);
    const outputs = [...new Set([...present, ...departed])].map((output): Candidate => {
      const isInterface = output.endsWith(INTERFACE_ENDING);
      return {
        stem: basename(output, isInterface ? INTERFACE_ENDING : ''),
        as: isInterface ? 'expose' : 'split',
        into: present.has(output) ? output : afterMoves(output, moves),
      };
    });
    return [...recorded, ...outputs].filter(({ stem }) => isAlike(stem));
  }

  /** Whether the target is still there, and is a building if and only if the upload is one. */
  async #holds(as: Candidate['as'], into: string, upload: string): Promise<boolean> {
    if (as === 'expose') return this.#hasFile(into);
    const master = pathIn(as === 'checkin' ? into.replace(/#[^#]*$/, '') : into, MASTER);
    const entry = await this.#objects.entryAt(this.#commit, master.split('/'));
    const file =
      entry?.kind === 'file' && (await splitInterface(await this.#objects.file(entry.id), this.#limits));
    return !!file && isBuilding(schemas(file)) === /\.ifc(zip)?(\.g?z)?$/i.test(upload);
  }

  async #hasFile(path: string): Promise<boolean> {
    return (await this.#objects.entryAt(this.#commit, path.split('/')))?.kind === 'file';
  }
}

/** Turns `as: 'again'` into what was done last time. Without an earlier time, the file is kept. */
export async function asBefore(
  history: UploadHistory | undefined,
  { as, ...request }: Omit<FileRequest, 'as'> & { as?: FileRequest['as'] | 'again' },
): Promise<FileRequest> {
  if (as !== 'again') return { ...request, as };
  const { ways, isSure } = (await history?.waysFor(request.path)) ?? { ways: [] };
  const [way] = ways;
  if (!way) return request;
  if (!isSure)
    throw new Problem(
      'invalid-request',
      `${request.path} may be a new revision of ${ways.map(({ into }) => into).join(' or ')}, or a file of its own. Say which with as and into.`,
    );
  return way.as === 'checkin'
    ? { ...request, checkin: way.into }
    : { ...request, as: way.as, into: way.into, keep: way.keep };
}
