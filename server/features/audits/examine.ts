import { Failure, messageOf, noneOnFailure } from '../../../model/failure.ts';
import { type Diagnostic, wholeFileError, wholeFileWarning } from '../../../model/p21/diagnostics.ts';
import { percentDecoded } from '../../../model/p21/tokens.ts';
import { pace } from '../../../model/pace.ts';
import type { Fragment } from '../../../model/resolve/fragment.ts';
import { isRegistryAddress } from '../../../model/resolve/registry.ts';
import { Resolver } from '../../../model/resolve/resolver.ts';
import { type Member, surveyFrom } from '../../../model/resolve/survey.ts';
import { outermost } from '../../../model/sources/archive-source.ts';
import type { Source } from '../../../model/sources/source.ts';
import { MASTER } from '../../../model/sources/source.ts';
import { auditWithLinkers } from '../../../sandbox/linkers/recheck.ts';
import { batches } from '../../../storage/catalog/batches.ts';
import { enforcementOf, type RepositoryName } from '../../../storage/catalog/repositories.ts';
import { changedFiles, damageIn } from '../../../storage/git/history.ts';
import { folderOf, pathIn } from '../../commits/laid-out-folder.ts';
import { findRepository } from '../../hosted/access.ts';
import { fileUri, parseFileAddress, presentName } from '../../hosted/address.ts';
import { conformanceOf } from '../../hosted/conformance.ts';
import type { ModelContext, ResolverContext } from '../../hosted/context.ts';
import { logDamage } from '../../hosted/damage.ts';
import { runModelWork } from '../../hosted/model-work.ts';
import { authorizationsOf, hostedInputs, hostedSource } from '../../hosted/resolver.ts';
import { hostedSchemas } from '../../hosted/schemas.ts';
import { Snapshot } from '../../hosted/snapshot.ts';
import { tidyIndex } from '../../link-index/indexer.ts';
import type { Services } from '../../services.ts';
import type { ModelResult } from '../../work/models/worker.ts';
import { retargetedLinks } from './retargeted.ts';

/**
 * A finding is `restricted` if it may reveal something that the auditor can read and the repository's readers
 * cannot.
 */
export type AuditFinding = Diagnostic & { restricted?: true };

export interface Examination {
  commit: string | undefined;
  files: number;
  findings: AuditFinding[];
  conformance?: 'checked' | 'partly checked' | 'not checked';
  /** The SHA-256 of each file outside the branch, by its address, and the file that each `#UUID` led to. */
  targets: Record<string, string>;
  /** Whether a file may have been out of reach, so that its earlier findings are not known to be mended. */
  wasMissed?: (uri: string) => boolean;
}

export type AuditContext = ModelContext & Pick<Services, 'largeFiles' | 'sandbox' | 'trust'>;

const DAMAGE_LISTED = 20;
/**
 * Summarising a very large model may run out of time on a busy machine. The next turn goes on from the summaries that
 * are stored, which takes far less memory than to survey the whole model.
 */
const SUMMARISING_TURNS = 6;

/** Checks the stored objects, and every model on the default branch with all that it links to. Nothing comes from the cache of downloads. */
export async function examine(
  context: AuditContext,
  repository: RepositoryName,
  earlierTargets: Record<string, string>,
): Promise<Examination> {
  const objects = context.git.objects(repository.id);
  const revisionName = {
    ...presentName(repository),
    // If the default branch cannot be read, the check for damage below reports that.
    revision: await context.git.defaultBranch(repository.id).catch(() => 'HEAD'),
  };
  const uriOf = (path: string): string => fileUri(context.origin, { ...revisionName, path: path.split('/') });
  const top = uriOf('');
  const damage = (await damageIn(objects))
    .slice(0, DAMAGE_LISTED)
    .map((line) =>
      wholeFileError(
        top,
        'damaged-object',
        `Git reports: ${line}. Restore the repository from a backup or a clone.`,
      ),
    );
  // Every other check reads these objects, so the audit ends here.
  if (damage.length > 0) {
    logDamage(context, repository, damage[0]?.message);
    return { commit: undefined, files: 0, findings: damage, targets: earlierTargets };
  }
  const commit = await objects.commitOf('HEAD');
  if (!commit) return { commit, files: 0, findings: [], targets: {} };

  const paths = new Set(await tidyIndex(context, repository, commit));
  const { lost, findings } = await checkStored(context, repository, commit, paths, uriOf);
  if (lost.length > 0)
    return { commit, files: 0, findings: lost.slice(0, DAMAGE_LISTED), targets: earlierTargets };
  const [restricted, snapshot] = [new Set<string>(), new Snapshot(context)];
  const inputs = {
    source: watched(context, snapshot, repository, restricted),
    schemas: hostedSchemas(context),
  };
  const resolver = new Resolver({
    limits: context.limits,
    reader: context.reader.for(context),
    registry: context.registry,
    ...inputs,
  });
  const sound = await soundPaths(context, snapshot, paths, uriOf);
  const isSound = (uri: string): boolean =>
    uri.startsWith(top) && sound.has(percentDecoded(uri.slice(top.length)));
  const [roots, uris] = [[] as Fragment[], [] as string[]];
  for (const path of paths) {
    await pace();
    try {
      const root = sound.has(path) ? undefined : await resolver.open(uriOf(path));
      if (root) roots.push(root);
      uris.push(root?.uri ?? uriOf(path));
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      findings.push(wholeFileError(uriOf(path), error.code, messageOf(error)));
    }
  }
  const members = (await surveyFrom(resolver, roots, { isSound })).filter(
    ({ fragment }) => !isSound(fragment.uri),
  );
  const outside = members.filter(({ fragment }) => !fragment.uri.startsWith(top));
  const targets = { ...(await digestsOf(resolver, outside)), ...uuidTargets(members) };
  const changed = Object.entries(targets).filter(
    ([key, now]) => (earlierTargets[key] ?? now) !== now && !now.startsWith(top),
  );
  const all = [
    ...findings,
    ...(await auditWithLinkers(context.sandbox.for(context), resolver, members, context.trust)).diagnostics,
    ...(await retargetedLinks(context, { repository, objects, name: revisionName.revision, commit })),
    ...changed.map(([key, now]) => changeOf(key, now)),
  ];
  const enforces = await enforcementOf(context.catalog, repository.id);
  const { diagnostics: ofSchemas = [], conformance } =
    (await conformanceOf(context, inputs, uris, {
      enforces,
      rules: true,
    }).catch((error: unknown) => {
      if (!(error instanceof Failure)) throw error;
      const unchecked = wholeFileError(top, error.code, `Conformance was not checked. ${error.message}`);
      return {
        diagnostics: [{ ...unchecked, severity: enforces === 'nothing' ? 'warning' : 'error' } as const],
        conformance: undefined,
      };
    })) ?? {};
  const isRestricted = ({ uri, code, message }: Diagnostic): boolean =>
    restricted.size > 0 &&
    (!uri.startsWith(top) || code === 'link-refused' || /\bhttps?:\/\//.test(message.replaceAll(top, '')));
  // A file that is away for one audit must not hide a change that is made to it meanwhile.
  const outOfReach = all.some(({ code }) => ['unreachable', 'no-file', 'refused'].includes(code));
  const seen = new Set(members.map(({ fragment }) => fragment.uri));
  return {
    commit,
    files: members.length + sound.size,
    findings: [
      ...all.map(
        (finding): AuditFinding => (isRestricted(finding) ? { ...finding, restricted: true } : finding),
      ),
      // Any rule may have looked at what is private.
      ...ofSchemas.map(
        (finding): AuditFinding => (restricted.size > 0 ? { ...finding, restricted: true } : finding),
      ),
    ],
    conformance: conformance?.checked
      ? 'checked'
      : conformance?.files.some(({ schema }) => schema)
        ? 'partly checked'
        : 'not checked',
    wasMissed: (uri) => outOfReach && !seen.has(uri) && !uri.startsWith(top),
    targets: outOfReach ? { ...earlierTargets, ...targets } : targets,
  };
}

/** Verifies what is stored beside git. `lost` is about Git LFS objects, and `findings` about copies in the cache. */
async function checkStored(
  { git, largeFiles, reader }: AuditContext,
  { id }: RepositoryName,
  commit: string,
  models: Set<string>,
  uriOf: (path: string) => string,
): Promise<{ lost: Diagnostic[]; findings: AuditFinding[] }> {
  const [objects, lost, findings] = [git.objects(id), [] as Diagnostic[], [] as AuditFinding[]];
  for (const some of batches(await changedFiles(objects, undefined, commit))) {
    const pointers = await Promise.all(some.map(({ after }) => objects.pointerIn(after as string)));
    for (const [at, { path, after }] of some.entries()) {
      const pointer = pointers[at];
      const isLarge = pointer && (await largeFiles.recordOf(id, pointer.oid));
      if (isLarge && !(await largeFiles.isIntact(pointer.oid))) {
        const message =
          'Its Git LFS object is lost or damaged. Run git lfs push --all in a clone that has it, or restore a backup.';
        lost.push(wholeFileError(uriOf(path), 'damaged-object', message));
      }
      if (
        models.has(path) &&
        (await reader.discardIfDamaged(isLarge ? `lfs-${pointer.oid}` : (after as string)))
      ) {
        const message =
          "The stored copy of this file or of its index was damaged, and has been made again from git. Check the server's disk.";
        findings.push(wholeFileError(uriOf(path), 'damaged-blob', message));
      }
      await pace();
    }
  }
  return { lost, findings };
}

/** The files of the split models in which summaries show that there is nothing to find. Git has verified their bytes. */
async function soundPaths(
  context: AuditContext,
  snapshot: Snapshot,
  models: Set<string>,
  uriOf: (path: string) => string,
): Promise<Set<string>> {
  const sound = new Set<string>();
  for (const master of models) {
    if (master !== MASTER && !master.endsWith(`/${MASTER}`)) continue;
    const work = { operation: 'sound', uri: uriOf(master) } as const;
    let done: ModelResult<typeof work> | undefined;
    for (let turn = 0; !done && turn < SUMMARISING_TURNS; turn++)
      done = await runModelWork(context, work, hostedInputs(context, snapshot)).catch(noneOnFailure);
    const [files, folder] = [done?.summary.files, folderOf(master)];
    for (const file of files ? [MASTER, ...files] : []) {
      sound.add(pathIn(folder, file));
      await pace();
    }
  }
  return sound;
}

/**
 * Opens files as the auditor, and notes in `restricted` each address that only the auditor's rights or
 * credentials can open.
 */
function watched(
  context: ResolverContext,
  snapshot: Snapshot,
  own: RepositoryName,
  restricted: Set<string>,
): Source {
  const source = hostedSource({ ...context, remoteCache: undefined }, snapshot);
  const withCredentials = authorizationsOf(context);
  return {
    list: async (folder) => source.list?.(folder),
    async open(url) {
      if (withCredentials[url.origin]) restricted.add(url.href);
      const file = await source.open(url);
      const final = new URL(file.uri);
      const address = context.ownOrigins.includes(final.origin)
        ? parseFileAddress(final.pathname)
        : undefined;
      const isOther = address && (address.owner !== own.owner || address.repo !== own.name);
      if (
        withCredentials[final.origin] ||
        (isOther && !(await findRepository(context, address.owner, address.repo))?.public)
      )
        restricted.add(file.uri);
      return file;
    },
  };
}

async function digestsOf(resolver: Resolver, members: Member[]): Promise<Record<string, string>> {
  const digests: Record<string, string> = {};
  for (const { fragment, data } of members) {
    const uri = outermost(fragment.uri);
    if (data) digests[uri] = (await resolver.digest(uri, 'sha256')).toString('base64');
  }
  return digests;
}

function uuidTargets(members: Member[]): Record<string, string> {
  return Object.fromEntries(
    members.flatMap(({ fragment, named }) =>
      [...named].flatMap(([address, target]) =>
        isRegistryAddress(address) && target.fragment !== fragment
          ? [[fragment.uri + address, target.fragment.uri]]
          : [],
      ),
    ),
  );
}

function changeOf(key: string, now: string): Diagnostic {
  const [uri = '', uuid] = key.split('#');
  const message = uuid
    ? `Since the last audit, <#${uuid}> has come to lead to ${now}. Review that, or link by address.`
    : `${uri} has changed since the last audit. Review it, or pin it with anchorage lock.`;
  return wholeFileWarning(uri, 'target-changed', message);
}
