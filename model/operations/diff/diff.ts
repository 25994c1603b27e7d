import { type Diagnostic, isError } from '../../p21/diagnostics.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import type { Subject } from './subjects.ts';
import { type AnchorSummary, type Summary, summarise } from './summary.ts';

export type Named = Pick<Subject, 'name' | 'title' | 'type'>;

export interface Difference {
  /** False too if a file is damaged, changed or out of reach. A link that leads nowhere counts by its address. */
  same: boolean;
  /** Both models were read whole. */
  complete: boolean;
  instances: [before: number, after: number];
  /** Or IFC objects. */
  products: Record<'added' | 'removed' | 'moved' | 'changed', Named[]>;
  /** `changed` anchors name what they named before, but it or their tags differ. */
  anchors: Record<'added' | 'removed' | 'retargeted' | 'changed', string[]>;
  /** Instances differ that belong to no product. */
  other: boolean;
  /** The fields that differ. Only `schema`, `scripts` and `population` count against `same`. */
  header: string[];
  diagnostics: Diagnostic[];
}

/**
 * Compares two models by meaning: blind to numbering, order, spacing, the spelling of numbers and strings,
 * and how they are divided into files. With `shallow`, each file stands alone and a link counts by its address.
 */
export async function diff(
  resolver: Resolver,
  a: string,
  b: string,
  { shallow = false }: { shallow?: boolean | undefined } = {},
): Promise<Difference> {
  const [before, after] = [await summarise(resolver, a, shallow), await summarise(resolver, b, shallow)];
  const dataDiffers = before.total !== after.total || before.instances !== after.instances;
  const products = compareSubjects(
    dataDiffers ? before.byName : new Map(),
    dataDiffers ? after.byName : new Map(),
  );
  // A plain export and its own split are one model.
  if (
    [before, after].some(({ isSplit }) => isSplit) &&
    [before, after].some(({ anchors }) => anchors.size === 0)
  )
    for (const { anchors } of [before, after]) anchors.clear();
  const anchors = compareAnchors(before, after);
  const differing = (part: 'meaning' | 'notes'): string[] =>
    [...before[part]].filter(([field, text]) => after[part].get(field) !== text).map(([field]) => field);
  const isEmpty = (lists: Record<string, unknown[]>): boolean =>
    Object.values(lists).every((list) => list.length === 0);
  const diagnostics = [...before.diagnostics, ...after.diagnostics];
  return {
    same:
      !dataDiffers &&
      isEmpty(anchors) &&
      differing('meaning').length === 0 &&
      !diagnostics.some(hidesContent),
    complete: !diagnostics.some(isError),
    instances: [before.instances, after.instances],
    products,
    anchors,
    other: dataDiffers && (before.rest !== after.rest || isEmpty(products)),
    header: [...differing('meaning'), ...differing('notes')],
    diagnostics,
  };
}

/** A link that leads nowhere is compared by its address, and clashing schemas are compared all the same. */
function hidesContent(diagnostic: Diagnostic): boolean {
  return isError(diagnostic) && !/^(no-\w+|loop|wrong-kind|schema-clash)$/.test(diagnostic.code);
}

function compareSubjects(before: Map<string, Subject>, after: Map<string, Subject>): Difference['products'] {
  const list = (from: Map<string, Subject>, wanted: (subject: Subject) => boolean): Named[] =>
    [...from.values()].filter(wanted).map(({ name, title, type }) => ({ name, title, type }));
  const inBoth = (differs: (old: Subject, subject: Subject) => boolean): Named[] =>
    list(
      after,
      (subject) => before.has(subject.name) && differs(before.get(subject.name) as Subject, subject),
    );
  // One more occurrence, or one fewer, is a change of the assembly and no move.
  const hasNew = (from: Subject, to: Subject): boolean => {
    const known = new Set(from.places);
    return to.places.some((place) => !known.has(place));
  };
  return {
    added: list(after, ({ name }) => !before.has(name)),
    removed: list(before, ({ name }) => !after.has(name)),
    moved: inBoth((old, subject) => hasNew(old, subject) && hasNew(subject, old)),
    changed: inBoth((old, subject) => old.content !== subject.content),
  };
}

function compareAnchors(before: Summary, after: Summary): Difference['anchors'] {
  // Removing the first of two bolts gives the second its name.
  const shifted = (old: AnchorSummary, now: AnchorSummary): boolean =>
    old.mark !== now.mark && (after.marks.has(old.mark ?? '') || before.marks.has(now.mark ?? ''));
  const pairs = [...after.anchors].flatMap(([name, now]) => {
    const old = before.anchors.get(name);
    return old && (old.target !== now.target || old.tags !== now.tags || shifted(old, now))
      ? [{ name, old, now }]
      : [];
  });
  const [stillThere, wasThere] = [
    presentIn(
      after,
      pairs.map(({ old }) => old),
    ),
    presentIn(
      before,
      pairs.map(({ now }) => now),
    ),
  ];
  // An instance was edited, and not swapped for another, if each model lacks the other's version of it.
  const edited = (old: AnchorSummary, now: AnchorSummary): boolean =>
    old.content !== undefined && old.content.type === now.content?.type && !stillThere(old) && !wasThere(now);
  const { retargeted = [], changed = [] } = Object.groupBy(pairs, ({ old, now }) =>
    (old.target === now.target && !shifted(old, now)) || edited(old, now) ? 'changed' : 'retargeted',
  );
  return {
    added: [...after.anchors.keys()].filter((name) => !before.anchors.has(name)),
    removed: [...before.anchors.keys()].filter((name) => !after.anchors.has(name)),
    retargeted: retargeted.map(({ name }) => name),
    changed: changed.map(({ name }) => name),
  };
}

function presentIn({ halves }: Summary, anchors: AnchorSummary[]): (anchor: AnchorSummary) => boolean {
  const firstHalves = new Set(anchors.flatMap(({ content }) => content?.hash[0] ?? []));
  const found = new Set<string>();
  for (let at = 0; firstHalves.size > 0 && at < halves.length; at += 2)
    if (firstHalves.has(halves[at] as number)) found.add(`${halves[at]},${halves[at + 1]}`);
  return ({ content }) => found.has(String(content?.hash));
}
