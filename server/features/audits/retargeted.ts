/** The links of a repository that have come to mean other parts than they were written for. */
import { type Diagnostic, wholeFileError } from '../../../model/p21/diagnostics.ts';
import { type Baseline, baselinesWith, removeBaselines } from '../../../storage/catalog/link-baselines.ts';
import { allRepositories } from '../../../storage/catalog/repositories.ts';
import { meaningsOf } from '../../commits/link-meanings.ts';
import { questionOf } from '../../commits/retargets.ts';
import { findRepository } from '../../hosted/access.ts';
import { fileUri } from '../../hosted/address.ts';
import type { ModelContext } from '../../hosted/context.ts';
import { DefaultBranches } from '../../hosted/default-branches.ts';
import { isAt, type Revision } from '../../hosted/revision.ts';

/** `own` is the default branch that is audited. A file that has changed is taken to mean what it says. */
export async function retargetedLinks(context: ModelContext, own: Revision): Promise<Diagnostic[]> {
  const { catalog } = context;
  const branches = new DefaultBranches(context);
  const [current, outdated] = [[] as Baseline[], [] as Baseline[]];
  for (const baseline of await baselinesWith(catalog, 'repository_id', own.repository.id)) {
    if (await isAt(own, baseline)) current.push(baseline);
    // The file may have been pushed since this audit began.
    else if (!(await branches.holding(baseline))) outdated.push(baseline);
  }
  await removeBaselines(catalog, outdated);

  const findings: Diagnostic[][] = [];
  for (const group of Map.groupBy(
    current,
    ({ target_id, revision }) => `${target_id} ${revision}`,
  ).values()) {
    const { target_id, revision: name } = group[0] as Baseline;
    const [named] = await allRepositories(catalog, target_id);
    // A target that is damaged, gone or hidden from the auditor is reported as a broken link.
    const repository = named && (await findRepository(context, named.owner, named.name));
    if (!repository) continue;
    const found = await branches.unlessDamaged(repository, async () => {
      const commit = await context.git.objects(target_id).commitOf(name);
      // A baseline's commit may have been withheld since. The findings quote nothing of it.
      const objects = context.git.objectsFor({ id: target_id, collaborates: true });
      return findingsInto(context, own, { repository, objects, name, commit }, group);
    });
    findings.push(found ?? []);
  }
  return findings.flat();
}

async function findingsInto(
  context: ModelContext,
  own: Revision,
  target: Revision,
  baselines: Baseline[],
): Promise<Diagnostic[]> {
  const uriOf = ({ repository: { owner, name: repo }, name: revision }: Revision, path: string): string =>
    fileUri(context.origin, { owner, repo, revision, path: path.split('/') });
  const defaults = ['HEAD', await context.git.defaultBranch(target.repository.id)];
  const isDefault = defaults.includes(target.name);
  const shownAs = isDefault && target.repository.id === own.repository.id ? own : target;
  const published = context.git.objects(target.repository.id);
  const meanings = await meaningsOf(
    context,
    target,
    isDefault ? defaults : [target.name],
    baselines.map(questionOf),
  );
  const findings: Diagnostic[] = [];
  for (const [at, { path, line, target_path, anchor, base }] of baselines.entries()) {
    const [meaning, address] = [meanings[at], `${uriOf(shownAs, target_path)}#${anchor}`];
    const add = (severity: Diagnostic['severity'], code: string, message: string): void => {
      findings.push({ ...wholeFileError(uriOf(own, path), code, message), severity, line });
    };
    if (meaning?.is === 'other') {
      const then = (await published.commitOf(base)) ? `at commit ${base}` : 'earlier';
      const message = `${address} means another part than it did ${then}. Correct the link, or pin it to a commit. Any change to this file accepts the new part.`;
      add('error', 'retargeted', message);
    } else if (meaning?.is === 'not-compared')
      add(
        'warning',
        'not-compared',
        `${address} may have come to mean another part. ${meaning.cause.message}`,
      );
  }
  return findings;
}
