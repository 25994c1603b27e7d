/** Whether links into a revision mean the parts that they meant at earlier commits. */
import { Failure } from '../../model/failure.ts';
import type { PartVerdict, PlacePair } from '../../model/operations/same-part.ts';
import type { ModelContext } from '../hosted/context.ts';
import { runModelWork } from '../hosted/model-work.ts';
import type { Revision } from '../hosted/revision.ts';
import { hostedSchemas } from '../hosted/schemas.ts';
import { LinkTester } from './link-tester.ts';
import { revisionSource } from './revision-source.ts';

export interface LinkQuestion {
  path: string;
  anchor: string;
  /** The earlier commit. */
  base: string;
}

/** A link that is `lost` led to an instance, and leads to none now. */
export type Meaning = PartVerdict | { is: 'lost' } | { is: 'not-compared'; cause: Failure };

/**
 * Answers each question. Following the links needs only the files' indexes, and the models are compared in one
 * task of a worker thread. A link is not compared if it ends where it did, in a file that `isTouched` denies.
 */
export async function meaningsOf(
  context: ModelContext,
  now: Revision,
  aliases: string[],
  questions: LinkQuestion[],
  isTouched: (path: string) => boolean = () => true,
): Promise<Meaning[]> {
  const testers = new Map<string | undefined, LinkTester>();
  const testerAt = (commit: string | undefined): LinkTester => {
    const tester = testers.get(commit) ?? new LinkTester(context, { ...now, commit }, aliases);
    testers.set(commit, tester);
    return tester;
  };
  const [meanings, open] = [[] as Meaning[], new Map<number, PlacePair>()];
  for (const [at, question] of questions.entries()) {
    const before = await testerAt(question.base).instanceAt(question);
    const after = before && (await testerAt(now.commit).instanceAt(question));
    meanings.push({ is: before ? (after ? 'same' : 'lost') : 'unknown' });
    if (before && after && (before.id !== after.id || before.path !== after.path || isTouched(after.path)))
      open.set(at, { before, after });
  }
  if (open.size === 0) return meanings;

  // Others will read what is found, so nothing private of another repository goes into it.
  const schemas = hostedSchemas({ ...context, caller: undefined }, undefined, now);
  const top = testerAt(now.commit).top;
  const verdicts = await runModelWork(
    context,
    { operation: 'same-part', pairs: [...open.values()] },
    { source: revisionSource(context, now, []), schemas: () => schemas(top) },
  ).then(
    ({ summary }): Meaning[] => summary,
    (cause: unknown) => {
      if (!(cause instanceof Failure)) throw cause;
      return [...open].map((): Meaning => ({ is: 'not-compared', cause }));
    },
  );
  for (const [place, at] of [...open.keys()].entries()) meanings[at] = verdicts[place] as Meaning;
  return meanings;
}
