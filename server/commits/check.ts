/** What a change to a branch or a tag would break. */
import { hash } from 'node:crypto';
import { isError, type Severity } from '../../model/p21/diagnostics.ts';
import { pace } from '../../model/pace.ts';
import { NOT_FOLLOWED } from '../../model/resolve/cited-files.ts';
import { MASTER } from '../../model/sources/source.ts';
import { folded } from '../../model/sources/spellings.ts';
import { Offers } from '../../model/summary/offers.ts';
import type { LinkRow } from '../../storage/catalog/link-index.ts';
import { namesOf } from '../../storage/catalog/repositories.ts';
import { changedFiles, type FileChange } from '../../storage/git/history.ts';
import type { ModelContext } from '../hosted/context.ts';
import { DefaultBranches } from '../hosted/default-branches.ts';
import type { Revision } from '../hosted/revision.ts';
import { fileAt } from '../hosted/snapshot.ts';
import {
  type Dependent,
  dependentsOf,
  furtherDependents,
  thoseThatMayRead,
  withFolders,
} from '../link-index/dependents.ts';
import { type IndexedModel, indexChanges, modelAt } from '../link-index/indexer.ts';
import { climbsOut, type ModelFile } from '../link-index/model-file.ts';
import { FaultList } from './fault-list.ts';
import { folderOf, pathIn } from './laid-out-folder.ts';
import { type LinkFault, LinkTester, type LinkTesterContext } from './link-tester.ts';
import { lockedByOthers } from './locks.ts';
import { type BaselineChanges, checkRetargets } from './retargets.ts';
import { removedUuids, rivalUuids, usersOfKeptUuids } from './uuids.ts';

export interface ChangeFault {
  severity: Severity;
  code: string;
  /** A path of the repository, or the address of a dependent file elsewhere. */
  file: string;
  line: number;
  message: string;
}

export interface CheckResult {
  faults: ChangeFault[];
  changes: FileChange[];
  /** The paths of the changed files that are models after the change. */
  modelPaths: string[];
  /** Links from elsewhere to what changes, or to a file that uses it. */
  dependents: Dependent[];
  ownDependents: Dependent[];
  /** Links from elsewhere that follow the change. One by UUID has the path of the file with that UUID. */
  followers: Dependent[];
  baselines: BaselineChanges;
  /** The changed models that claim a release before the change, or after it. */
  releases: { path: string; wasReleased: boolean; isReleased: boolean }[];
}

/**
 * `base` is what the revision is judged against. A tag's own files are not checked, only who relies on it.
 * `holdsName` is false if links by the revision's name mean something else, before the change or after it.
 * `becomesDefault` is true if the revision is to take the place of the default branch.
 */
export async function checkChange(
  context: ModelContext,
  after: Revision,
  base: string | undefined,
  isBranch: boolean,
  { holdsName = true, becomesDefault = false } = {},
): Promise<CheckResult> {
  const { repository, objects, commit } = after;
  const changes = await changedFiles(objects, base, commit);
  const isDefault =
    becomesDefault || (isBranch && after.name === (await context.git.defaultBranch(repository.id)));
  const aliases = isDefault ? [after.name, 'HEAD'] : [after.name];
  const modelFiles =
    isBranch && commit
      ? await indexChanges(context, repository, objects, commit, changes)
      : new Map<string, IndexedModel>();
  const [faults, branches] = [new FaultList(context, after), new DefaultBranches(context)];
  const [offers, touched, modelPaths] = [new Offers(), new Set<string>(), [] as string[]];
  for (const { path } of changes) {
    const model = modelFiles.get(path);
    if (model?.offers) offers.add(path, model.offers);
    if (model?.facts) modelPaths.push(path);
    for (const each of withFolders([path, folded(path)])) touched.add(each);
    await pace();
  }
  const check = new Check(context, after, base, aliases, faults, offers);

  const earlier = new Map<string, { uuids: string[] }>();
  const releases: CheckResult['releases'] = [];
  for (const { path, before, after: blob } of changes) {
    await pace();
    const model = modelFiles.get(path);
    const old =
      before && (isDefault || model || (isBranch && commit && !blob))
        ? await modelAt(context, repository, objects, base as string, path, before)
        : undefined;
    if (old) earlier.set(path, { uuids: old.entry.uuids });
    const [wasReleased, isReleased] = [old?.claimsRelease === true, model?.claimsRelease === true];
    if (wasReleased || isReleased) releases.push({ path, wasReleased, isReleased });
    for (const { severity, code, line, message } of model?.findings ?? [])
      faults.add({ severity, code, file: path, line, message });
    if (!model?.linkCount || model.findings.some(isError)) continue;
    const now = await modelAt(context, repository, objects, commit as string, path, model.blob);
    if (now) await check.links(path, now, old, touched);
  }
  const uuids = isDefault ? await removedUuids(context, after, earlier) : new Map<string, string>();
  const paths = changes.flatMap(({ path, before }) => (before ? [path] : []));
  const reaches = async (revision: string): Promise<boolean> => holdsName && aliases.includes(revision);
  const linked = await dependentsOf(context, branches, after, { paths, uuids: [...uuids.keys()] }, reaches);
  const dependents = await thoseThatMayRead(context, after, linked);
  const rechecked = new Set(modelFiles.keys());
  for (const dependent of dependents) {
    const isOwn = dependent.at === after;
    if (isOwn && !isBranch && dependent.link.revision === '') continue;
    const holding = dependent.link.repository === '' ? uuids.get(dependent.link.path) : undefined;
    if (holding)
      await faults.addFor(dependent, holding, {
        code: 'no-anchor',
        message: `${holding} no longer has the anchor <${dependent.link.anchor}>. Restore it.`,
      });
    else if (isOwn && rechecked.has(dependent.holder.path)) continue;
    else if (isOwn && dependent.link.kind === 'external') {
      // An external reference can be found at several paths, and only the file that holds it lists them all.
      const { path, blob } = dependent.holder;
      const holder = await modelAt(context, repository, objects, commit as string, path, blob);
      if (holder) await check.links(path, holder, holder, touched);
      rechecked.add(path);
    } else await check.dependent(dependent);
  }
  const splitMasters = new Set<string>();
  for (const path of new Set(dependents.flatMap(({ at, holder }) => (at === after ? holder.path : []))))
    if (path === pathIn(folderOf(path), MASTER) && (await check.isSplitFile(path))) splitMasters.add(path);
  const further = await furtherDependents(context, branches, after, paths, dependents, reaches, splitMasters);
  const all = [...dependents, ...(await thoseThatMayRead(context, after, further))];
  const followers = [
    // A tag's own files move with it.
    ...all.filter(
      ({ at, link }) => link.repository !== '' && (isBranch || at !== after || link.revision !== ''),
    ),
    ...(isDefault ? await usersOfKeptUuids(context, branches, after, modelFiles, earlier) : []),
  ];
  const ownDependents = all.filter(({ at }) => at === after);
  const baselines = await checkRetargets(
    context,
    { after, base, aliases, changes, ownDependents, followers },
    faults,
  );
  const ofDefault = isDefault
    ? [
        ...(await rivalUuids(context, branches, after, modelFiles, earlier)),
        ...(await lockedByOthers(context, repository.id, changes)),
      ]
    : [];
  await faults.addSkipped(branches);
  return {
    faults: [...faults.all(), ...ofDefault],
    changes,
    modelPaths,
    ownDependents,
    baselines,
    releases,
    followers: followers.filter(({ at }) => at.repository.id !== repository.id),
    dependents: all.filter(({ at }) => at.repository.id !== repository.id),
  };
}

class Check {
  readonly #context: LinkTesterContext;
  readonly #after: Revision;
  readonly #aliases: string[];
  readonly #now: LinkTester;
  readonly #then: LinkTester;
  readonly #faults: FaultList;

  constructor(
    context: LinkTesterContext,
    after: Revision,
    base: string | undefined,
    aliases: string[],
    faults: FaultList,
    offers: Offers,
  ) {
    this.#context = context;
    this.#after = after;
    this.#aliases = aliases;
    this.#now = new LinkTester(context, after, aliases, offers);
    this.#then = new LinkTester(context, { ...after, commit: base }, aliases);
    this.#faults = faults;
  }

  isSplitFile(path: string): Promise<boolean> {
    return this.#now.isSplitFile(path);
  }

  /** No link of a changed file that leads into the revision may be newly broken. */
  async links(
    path: string,
    { links }: ModelFile,
    earlier: ModelFile | undefined,
    touched: Set<string>,
  ): Promise<void> {
    // A master may have millions of links, so only a digest of each earlier one is kept.
    const keyOf = ({ line: _, ...row }: LinkRow): string =>
      hash('sha1', JSON.stringify(row), 'binary').slice(0, 12);
    const [had, climbed] = [new Set<string>(), new Set<string>()];
    for (const { link, rows } of earlier?.links ?? []) {
      for (const row of rows) had.add(keyOf(row));
      if (climbsOut(link.address, path)) climbed.add(link.address);
      await pace();
    }
    for (const { link, rows } of links) {
      await pace();
      const isNewClimb = climbsOut(link.address, path) && !climbed.has(link.address);
      if (isNewClimb && !(await this.#mayLeadSomewhere(rows))) {
        const message = `<${link.address}> leads above the top of the repository, and to no file. If ${path} has moved, correct the link.`;
        this.#faults.add({
          severity: 'error',
          code: 'leaves-revision',
          file: path,
          line: link.line,
          message,
        });
        continue;
      }
      const inside = rows.filter((row) => this.#leadsInside(row));
      const [row] = inside;
      const isOld = had.size > 0 && inside.every((each) => had.has(keyOf(each)));
      if (!row || (isOld && !inside.some((each) => touched.has(each.path)))) continue;
      const faultIn = (tester: LinkTester): Promise<LinkFault | undefined> =>
        link.stub ? tester.stubFaultOf(link.stub, path) : tester.faultOf(row, path);
      const linkFault = await faultIn(this.#now);
      if (!linkFault || (isOld && (await faultIn(this.#then)))) continue;
      // An assembly whose parts are in another format may be stored, although it cannot be shown.
      const severity = linkFault.code === NOT_FOLLOWED ? 'warning' : 'error';
      this.#faults.add({ severity, file: path, line: link.line, ...linkFault });
    }
  }

  /** A link from a file that does not change must not break. */
  async dependent(dependent: Dependent): Promise<void> {
    const { link, holder, at } = dependent;
    const name = at === this.#after ? holder.path : 'a dependent';
    const linkFault = await this.#now.faultOf(link, name);
    if (linkFault && !(await this.#then.faultOf(link, name))) {
      const { code } = linkFault;
      const message = !this.#after.commit
        ? `This would remove ${this.#after.name}, and with it ${link.path}. Keep it.`
        : code === 'no-file' && !(await this.#isThere(link.path))
          ? `This change removes ${link.path}, which is still used. Keep it, or change what uses it.`
          : linkFault.message;
      await this.#faults.addFor(dependent, link.path, { code, message });
    } else if (!linkFault && !(await this.#now.endsHere(link)) && (await this.#then.endsHere(link))) {
      const message = `${link.path}#${link.anchor} is now open, or leads out of the repository. Check that this is meant.`;
      await this.#faults.addFor(dependent, link.path, { code: 'emptied', message });
    }
  }

  async #isThere(path: string): Promise<boolean> {
    const { objects, commit } = this.#after;
    return Boolean(commit && (await objects.entryAt(commit, path.split('/').filter(Boolean))));
  }

  /** One `..` too many makes a folder's name pass for a revision's. Other repositories are not looked into. */
  async #mayLeadSomewhere(rows: LinkRow[]): Promise<boolean> {
    const { repository, objects } = this.#after;
    for (const row of rows) {
      if (!namesOf(repository).includes(row.repository) || this.#leadsInside(row)) return true;
      const commit = await objects.commitOf(row.revision);
      if (commit && (await fileAt(objects, commit, row.path.split('/').filter(Boolean)))) return true;
    }
    return false;
  }

  #leadsInside({ origin, repository, revision }: LinkRow): boolean {
    return (
      (origin === '' || this.#context.ownOrigins.includes(origin)) &&
      namesOf(this.#after.repository).includes(repository) &&
      (revision === '' || this.#aliases.includes(revision))
    );
  }
}
