/**
 * Makes the new version of a model out of the old one's instances, as far as they are the same. What is
 * unchanged then keeps its old digits, ids and order, and is written as the same bytes. Every number is held
 * against the old one that stays, so many small steps add up to a change that is seen.
 */
import { NO_TYPE } from '../../p21/index-rows.ts';
import { type Alignment, NONE, type Versions } from './alignment.ts';
import { ChangedSolids } from './changed-solids.ts';
import { IdKeeper } from './passing-ids.ts';
import { linkGroups, linksIn, withSetSizes } from './sets.ts';

export interface Grafted {
  /** The node that stands for a node of the new version. */
  resultOf(node: number): number;
  /** The old node that a node of the result is, or has taken the place of. Otherwise `NONE`. */
  originOf(node: number): number;
  /** Whether a name that the origin had may pass to the node. */
  keepsName(node: number): boolean;
}

/** Leaves only the result in the graph. */
export function graft(versions: Versions, alignment: Alignment): Grafted {
  const { graph, noise, values, firstOld } = versions;
  const { partners, comparer } = alignment;
  const solids = new ChangedSolids(versions, alignment);
  const [twins, predecessors, guessed] = [
    alignment.twins.slice(),
    alignment.predecessors.slice(),
    alignment.guessed.slice(),
  ];
  for (let node = 0; node < firstOld; node++) {
    const twin = twins[node] as number;
    if (twin !== NONE && !solids.allows(twin, node))
      [twins[node], predecessors[node], guessed[node]] = [NONE, twin, 1];
  }
  const earlierOf = (node: number): number =>
    (partners[node] === NONE ? predecessors[node] : partners[node]) as number;
  const size = graph.size;

  // First, which node will stand for each. Some need a text that neither version has.
  const results = Int32Array.from({ length: firstOld }, (_, node) =>
    twins[node] === NONE ? node : (twins[node] as number),
  );
  const texts = new Map<number, string>();
  const ids = new IdKeeper(versions);
  for (let node = 0; node < firstOld; node++) {
    const old = partners[node] as number;
    if (old === NONE || !ids.mayKeep(old)) continue;
    if (!graph.isInstance(node) || solids.noiseAt(node).sameText(old, node)) results[node] = old;
    else if (noise.mayHaveSets(node)) {
      const groups = linkGroups(graph, node);
      const resized = withSetSizes(graph, old, (at) => (groups[at]?.end ?? 0) - (groups[at]?.first ?? 0));
      if (noise.sameText(old, node, noise.textOf(old, resized), noise.textOf(node))) texts.set(node, resized);
    }
  }
  const hasOldText = (node: number): boolean => results[node] !== node || texts.has(node);
  for (const [node, text] of ids.renewed((node) => (hasOldText(node) ? (partners[node] as number) : NONE)))
    texts.set(node, text);
  const origins = new Map<number, number>();
  const keepsOldText = new Set([...texts.keys()].filter((node) => !ids.isRenewed(node)));
  for (const [node, text] of texts) {
    const linkCount = text.split('\x01').length - 1;
    results[node] = graph.add(graph.types[node] as number, text, Array(linkCount).fill(0));
    origins.set(results[node] as number, node);
  }

  /** An old value stays where it is the same, however the new version shares it. */
  const usedInResult = (user: number, old: number | undefined, used: number): number =>
    old !== undefined &&
    values[old] === 1 &&
    values[used] === 1 &&
    comparer.same(old, used) &&
    solids.allows(old, used, user)
      ? old
      : (results[used] as number);

  /** The members that stay keep their order, and new ones follow. */
  function membersInResult(user: number, olds: number[], news: number[]): number[] {
    const isValue = (node: number): boolean => values[node] === 1;
    const sameValues = new Map(
      comparer
        .match(olds.filter(isValue), news.filter(isValue))
        .pairs.flatMap(([old, now]) => (solids.allows(old, now, user) ? [[now, old]] : [])),
    );
    const places = new Map(olds.map((old, place) => [old, place]));
    const placeOf = (now: number): number => places.get(sameValues.get(now) ?? earlierOf(now)) ?? olds.length;
    // A member that is repeated would otherwise be drawn together.
    const isAsItWas = olds.length === news.length && news.every((now, at) => earlierOf(now) === olds[at]);
    return (isAsItWas ? news : news.toSorted((a, b) => placeOf(a) - placeOf(b))).map(
      (now) => sameValues.get(now) ?? (results[now] as number),
    );
  }

  function linksInResult(node: number): ArrayLike<number> {
    const [old, own] = [earlierOf(node), graph.linksOf(node)];
    if (old === NONE) return own.map((used) => results[used] as number);
    const [before, oldHistory, history] = [graph.linksOf(old), noise.historyOf(old), noise.historyOf(node)];
    if (!noise.mayHaveSets(node) && before.length === own.length && oldHistory === history)
      return own.map((used, at) => usedInResult(node, before[at], used));
    const oldGroups = linkGroups(graph, old).map((group) => linksIn(graph, group));
    const links = linkGroups(graph, node).flatMap((group, at) => {
      const [olds, news] = [oldGroups[at] ?? [], linksIn(graph, group)];
      if (group.isSet && noise.mayHaveSets(node)) return membersInResult(node, olds, news);
      return news.map((used, place) => usedInResult(node, olds[place], used));
    });
    if (results[node] !== old && !keepsOldText.has(node)) return links;
    // The old text says whether there is an owner history.
    return [...(oldHistory === undefined ? [] : [oldHistory]), ...links.slice(history === undefined ? 0 : 1)];
  }

  // The links go into a copy, since comparing must go on seeing both versions as they were.
  const links = graph.links.slice();
  const isKept = new Uint8Array(graph.size);
  const waiting: number[] = [];
  for (let node = 0; node < firstOld; node++) {
    if (twins[node] !== NONE || !graph.isInstance(node)) continue;
    const result = results[node] as number;
    links.set(linksInResult(node), graph.linkStarts[result]);
    if (values[node] === 0) waiting.push(result);
  }
  graph.links = links;
  for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
    if (isKept[node] === 1) continue;
    isKept[node] = 1;
    if (graph.isInstance(node))
      for (const used of graph.linksOf(node)) if (isKept[used] === 0) waiting.push(used);
  }
  for (let node = 0; node < graph.size; node++) if (isKept[node] === 0) graph.types[node] = NO_TYPE;

  const newOf = (node: number): number =>
    node < firstOld ? node : node < size ? (partners[node] as number) : (origins.get(node) ?? NONE);
  return {
    resultOf: (node) => results[node] as number,
    originOf: (node) =>
      node >= firstOld && node < size ? node : newOf(node) === NONE ? NONE : earlierOf(newOf(node)),
    keepsName: (node) =>
      guessed[newOf(node)] !== 1 ||
      (partners[newOf(node)] === node && comparer.hashes.compare(node, newOf(node)) === 0),
  };
}
