/**
 * How an interface file finds its instances again after a re-export:
 *
 *     !FINGERPRINT('bolt',('L0123456789abcdef',…));
 *
 * Each is a letter and a hash: L of a label (see `candidates.ts`), C of the instance's content, P of that
 * and of all that uses it, N of its type and name. One is written only if it fits a single instance, and
 * is believed only if it still does. An anchor without an entry has its own name for a label.
 */
import type { Analysis } from '../../graph/analysis.ts';
import { type Hashes, hashOfText, hexOf, placeHashes } from '../../graph/hash.ts';
import { parametersOf } from '../../graph/records.ts';
import type { Entity } from '../../p21/value.ts';
import type { Candidate, Offer } from './candidates.ts';

export const FINGERPRINT = '!FINGERPRINT';
const SEVERAL = -1;

export function labelPrint(label: string): string {
  return `L${hexOf(hashOfText(label))}`;
}

export function storedPrints(header: Entity[]): Map<string, string[]> {
  const entries = header.filter(({ type }) => type === FINGERPRINT);
  return new Map(
    entries.map(({ parameters: [name, prints] }) => [
      String(name),
      Array.isArray(prints) ? prints.map(String) : [],
    ]),
  );
}

export function printEntities(prints: Map<string, string[]>): Entity[] {
  return [...prints]
    .filter(([name, own]) => own.length !== 1 || own[0] !== labelPrint(name))
    .map(([name, own]) => ({ type: FINGERPRINT, parameters: [name, own] }));
}

export class Fingerprints {
  readonly #analysis: Analysis;
  readonly #roles: Offer['roles'];
  /** What each fingerprint that has been looked for fits. */
  readonly #nodes = new Map<string, number | undefined>();
  readonly #candidates: Map<number, Candidate[]>;
  #places: Hashes | undefined;

  constructor(analysis: Analysis, { roles, candidates }: Offer) {
    this.#analysis = analysis;
    this.#roles = roles;
    for (const [role, node] of roles) this.#note(labelPrint(role), node);
    for (const { node, labels, formerLabels = [] } of candidates)
      for (const label of [...labels, ...formerLabels]) this.#note(labelPrint(label), node);
    this.#candidates = Map.groupBy(candidates, ({ node }) => node);
  }

  /** Per anchor, the instance that the first of its fingerprints to fit just one fits. */
  find(prints: Map<string, string[]>): Map<string, number> {
    this.#search([...prints.values()].flat());
    const found = new Map<string, number>();
    for (const [name, own] of prints) {
      const node = own.map((print) => this.#nodes.get(print) ?? SEVERAL).find((each) => each !== SEVERAL);
      if (node !== undefined) found.set(name, node);
    }
    return found;
  }

  take(anchors: Map<string, number>): Map<string, string[]> {
    const telling = (node: number, prints: string[]): string[] =>
      [...new Set(prints)].filter((print) => this.#nodes.get(print) === node);
    const all = [...anchors].map(([name, node]) => {
      const labels = telling(node, this.#labelsOf(name, node).map(labelPrint));
      return { name, node, prints: labels.length > 0 ? labels : this.#unlabelledPrints(node) };
    });
    this.#search(all.flatMap(({ prints }) => prints));
    return new Map(all.map(({ name, node, prints }) => [name, telling(node, prints)]));
  }

  /** One placement may be the origin of many products, and an anchor must not follow another's. */
  #labelsOf(name: string, node: number): string[] {
    if (this.#roles.get(name) === node) return [name];
    const alike = this.#candidates.get(node) ?? [];
    return (alike.length === 1 ? alike[0] : alike.find((candidate) => candidate.name === name))?.labels ?? [];
  }

  #note(print: string, node: number): void {
    this.#nodes.set(print, (this.#nodes.get(print) ?? node) === node ? node : SEVERAL);
  }

  #unlabelledPrints(node: number): string[] {
    const named = this.#namePrint(node);
    return [
      `C${this.#analysis.hashes.hex(node)}`,
      `P${this.#placeHashes().hex(node)}`,
      ...(named ? [named] : []),
    ];
  }

  #namePrint(node: number): string | undefined {
    const { graph } = this.#analysis;
    const start = graph.textStarts[node] as number;
    // Most instances have no name, which shows without decoding.
    if (graph.text[start + 1] !== 0x27 || graph.text[start + 2] === 0x27) return undefined;
    return `N${hexOf(hashOfText(`${graph.typeOf(node)} ${parametersOf(graph, node)[0] ?? ''}`))}`;
  }

  /** Looks for many fingerprints in one pass. */
  #search(prints: string[]): void {
    const wanted = new Set(prints.filter((print) => !print.startsWith('L') && !this.#nodes.has(print)));
    if (wanted.size === 0) return;
    const { graph, hashes } = this.#analysis;
    const firstHalves = new Set([...wanted].map((print) => Number.parseInt(print.slice(1, 9), 16) | 0));
    const places = this.#placeHashes();
    const byName = [...wanted].some((print) => print.startsWith('N'));
    const offer = (print: string | undefined, node: number): void => {
      if (print && wanted.has(print)) this.#note(print, node);
    };
    for (let node = 0; node < graph.size; node++) {
      if (!graph.isInstance(node)) continue;
      if (firstHalves.has(hashes.halves[node * 2] as number)) offer(`C${hashes.hex(node)}`, node);
      if (firstHalves.has(places.halves[node * 2] as number)) offer(`P${places.hex(node)}`, node);
      if (byName) offer(this.#namePrint(node), node);
    }
  }

  #placeHashes(): Hashes {
    this.#places ??= placeHashes(this.#analysis);
    return this.#places;
  }
}
