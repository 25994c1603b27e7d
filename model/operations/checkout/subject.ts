/** Finds the part or object that an address names. */
import { Failure } from '../../failure.ts';
import { is } from '../../p21/value.ts';
import { STOREY_OR_PART } from '../../product/building.ts';
import type { Revision } from '../../resolve/revision.ts';
import { type Subject, Subjects } from '../merge/subjects.ts';

/** Any anchor of a product will do, and an occurrence stands for its component. A plain export has the names that a split would give. */
export async function subjectNamed(revision: Revision, name: string): Promise<Subject> {
  const { root, resolve } = revision.model;
  const subjects = new Subjects(revision);
  const target = await resolve(root.anchor(name)?.item ?? null);
  const found = is(target, 'ref')
    ? subjects.ownerOf(Number(target.ref))
    : subjects.all.find((each) => each.name === name);
  const subject = found?.ends ? subjects.withHead(found.ends[1]) : found;
  if (subject) return subject;
  const examples = subjects.all
    .filter(({ kind, head }) => kind === 'product' || revision.model.graph.is(head, STOREY_OR_PART))
    .slice(0, 3);
  const remedy =
    examples.length > 0
      ? `Name one after a #, such as ${examples.map((each) => each.name).join(' or ')}.`
      : 'It has none.';
  throw new Failure(
    name ? 'no-anchor' : 'no-fragment',
    `${root.uri} has no part or object ${name ? `<${name}>` : 'named in the address'}. ${remedy}`,
  );
}

export function anchorOf(uri: string): string {
  const { hash } = new URL(uri);
  try {
    return decodeURIComponent(hash.slice(1));
  } catch {
    return hash.slice(1);
  }
}
