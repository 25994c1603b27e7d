/** Compares a side with the base so that an edit to one thing can never land on another that looks like it. */
import { NO_NODE } from '../../graph/graph.ts';
import type { Match } from '../../product/identity/match.ts';
import { NONE } from '../../product/sameness/alignment.ts';
import { type Comparison, compareRevisions, matchRevisions, type Revision } from '../../resolve/revision.ts';
import { RESOURCE, type Subject, Subjects } from './subjects.ts';

export interface SideBySide extends Comparison {
  revision: Revision;
  subjects: Subjects;
}

export function sideBySide(
  base: Revision,
  baseSubjects: Subjects,
  revision: Revision,
  tolerance: number | undefined,
  match: Match = matchRevisions(base, revision),
): SideBySide {
  const subjects = new Subjects(revision);
  const numbers = new Map<Subject, number>(
    [...baseSubjects.all, ...subjects.all].map((subject, at) => [subject, at]),
  );
  const byName = new Map(baseSubjects.all.map((subject, at) => [subject.name, at]));
  for (const subject of subjects.all)
    numbers.set(subject, byName.get(match.pairs.get(subject.name) ?? '') ?? (numbers.get(subject) as number));

  const firstOld = revision.model.graph.size;
  const owners = new Int32Array(firstOld + base.model.graph.size).fill(NONE);
  for (const [
    {
      model: { graph },
    },
    own,
    first,
  ] of [
    [revision, subjects, 0],
    [base, baseSubjects, firstOld],
  ] as const) {
    const isResource = graph.typeNames.map((name) => RESOURCE.test(name));
    for (let node = 0; node < graph.size; node++) {
      const subject = own.ownerOf(node);
      const isOwn =
        subject &&
        (subject.head === node || !(isResource[graph.types[node] as number] || own.isShared(node)));
      if (isOwn) owners[first + node] = numbers.get(subject) ?? NO_NODE;
    }
  }
  return { revision, subjects, ...compareRevisions(base, revision, { tolerance, match, owners }) };
}
