/** Faults that show only when names are compared: defined twice, or not at all. */
import { isDeepStrictEqual } from 'node:util';
import type { Content } from '../content/content.ts';
import { error, type Fault, type FaultLog, warning } from './diagnostics.ts';
import type { Entries, Located } from './entries.ts';
import type { Scanner } from './scan.ts';
import type { Anchor, Instance } from './value.ts';

function repeated(name: string, identical: boolean, offset: number, other: number): Fault {
  const fault = identical
    ? warning('repeated-name', `${name} repeats its definition on line {other}. Remove one.`, offset)
    : error(
        'duplicate-name',
        `${name} is defined here and, differently, on line {other}. Rename or remove one.`,
        offset,
      );
  return { ...fault, other };
}

/** Gives the names of the anchors that are defined in two different ways. */
export function checkAnchors(anchors: Entries<Anchor>, log: FaultLog): Set<string> {
  const firsts = new Map<string, Located<Anchor>>();
  const ambiguous = new Set<string>();
  for (const located of anchors.mayRepeat()) {
    const { entry, start } = located;
    const first = firsts.get(entry.name) ?? located;
    firsts.set(entry.name, first);
    if (first === located) continue;
    const identical = isDeepStrictEqual(entry, first.entry);
    if (!identical) ambiguous.add(entry.name);
    log.add(repeated(`<${entry.name}>`, identical, start, first.start));
  }
  return ambiguous;
}

/** A name with two meanings loses both, so that nobody is given the wrong one. Gives those names' keys. */
export async function checkRepeats(
  { index, log }: Scanner,
  text: Content,
  decode: (bytes: Buffer) => Instance | undefined,
): Promise<Set<number>> {
  const ambiguous = new Set<number>();
  for (const { row, start, end } of index.repeats) {
    const firstStart = index.rows.start(row);
    const [first, second] = await Promise.all([
      text.read(firstStart, index.rows.end(row)),
      text.read(start, end),
    ]);
    const instance = decode(first);
    const identical =
      first.equals(second) || (instance !== undefined && isDeepStrictEqual(instance, decode(second)));
    log.add(repeated(index.idOf(index.rows.key(row)), identical, start, firstStart));
    if (identical) continue;
    index.withdraw(row);
    ambiguous.add(index.rows.key(row));
  }
  return ambiguous;
}

export function checkDangling({ index, uses, log }: Scanner): void {
  for (const [key, offset] of uses.dangling()) {
    const id = index.idOf(key);
    if (/^#[A-Z_][A-Z0-9_]*$/.test(id)) continue;
    log.add(
      warning(
        'dangling-reference',
        `${id} is used here but never defined. Add it, or export the file again.`,
        offset,
      ),
    );
  }
}
