/**
 * A seal is a hash of what a release covers, with every real number rounded by a ruler. It is blind to
 * numbering, to the order of sets, to names and to the division into files. Files store it, so a test pins its
 * value.
 */
import { hash } from 'node:crypto';
import type { InstanceGraph } from '../graph/graph.ts';
import { hashOfText, hashOfWords } from '../graph/hash.ts';
import { type BottomUp, bottomUp } from '../graph/walk.ts';
import { Noise } from '../product/sameness/noise.ts';
import { type Allowance, Precision, withoutNumbers } from '../product/sameness/precision.ts';
import { type Positions, Ruler } from './ruler.ts';
import { NOBODY, type Scope, scopeOf } from './scope.ts';

export interface Seal {
  /** SHA-256, in Base64. */
  hash: string;
  /** The noise that was allowed at the time of the release. A later export cannot widen it. */
  allowance: Allowance;
  /** The ruler's bytes. */
  ruler: Uint8Array;
}

/** Two of these that are alike are still two, as at an edge that has come unsewn. */
const TOPOLOGY = /^(VERTEX_POINT|EDGE_CURVE|ADVANCED_FACE)$/;
/** How far a hash sees along a cycle, which has no end to start from. */
const CYCLE_ROUNDS = 16;
const STRING = /(?:'[^']*')+/g;
const HUGE = 1e100;
/** A number whose noise is in proportion to its size counts as zero below this. */
const LEAST_NOISE = 1e-24;

const sha256 = (text: string): string => hash('sha256', text, 'base64');

/** The part of a model that a release covers, ready to be sealed or to be held against a seal. */
export class Geometry {
  readonly #graph: InstanceGraph;
  readonly #walk: BottomUp;
  readonly #scope: Scope;
  readonly #nodes: Int32Array;

  /** `shape` is as for `scopeOf`. */
  constructor(graph: InstanceGraph, shape: number) {
    this.#graph = graph;
    this.#walk = bottomUp(graph);
    this.#scope = scopeOf(graph, this.#walk, shape);
    this.#nodes = this.#walk.order.filter((node) => this.#scope.covered[node] === 1);
  }

  seal(): Seal {
    const noise = new Noise(this.#graph, { precision: new Precision(this.#graph) });
    const positions: Positions = new Map();
    for (const node of this.#nodes)
      this.#textOf(node, noise, (scale, position) => {
        positions.set(scale, (positions.get(scale) ?? new Set<number>()).add(position));
        return 0;
      });
    const ruler = Ruler.fittedTo(positions);
    return { hash: this.#hashOf(noise, ruler), allowance: noise.precision.allowance, ruler: ruler.choices };
  }

  fits(seal: Seal): boolean {
    const noise = new Noise(this.#graph, { precision: new Precision(this.#graph, seal.allowance) });
    return this.#hashOf(noise, new Ruler(seal.ruler)) === seal.hash;
  }

  #hashOf(noise: Noise, ruler: Ruler): string {
    const { statements, owners, opaque } = this.#scope;
    const hashes = new Array<string>(this.#graph.size).fill('');
    const products: string[] = [];
    const hashNode = (node: number): string => {
      // An occurrence says which component it is of by the hash of that whole product.
      const linkTo = (used: number): string =>
        hashes[used] + (owners[used] === owners[node] ? '' : (products[owners[used] as number] ?? ''));
      const groups = (opaque[node] === 1 ? [] : noise.groupsOf(node)).map(({ links, isSet }) =>
        isSet ? links.map(linkTo).sort() : links.map(linkTo),
      );
      return sha256(`${this.#textOf(node, noise, (...place) => ruler.read(...place))}\n${groups.join(';')}`);
    };
    const ofCycles: string[] = [];
    const byOwner = Map.groupBy(this.#nodes, (node) => owners[node] as number);
    for (let owner = NOBODY; owner < statements.length; owner++) {
      const { plain = [], looped = [] } = Object.groupBy(byOwner.get(owner) ?? [], (node) =>
        this.#walk.cyclic[node] === 1 ? 'looped' : 'plain',
      );
      for (const node of plain) hashes[node] = hashNode(node);
      // Each round reads only the one before, so the result does not depend on where a cycle is entered.
      for (let round = 0; round < CYCLE_ROUNDS; round++)
        for (const [at, next] of looped.map(hashNode).entries()) hashes[looped[at] as number] = next;
      for (const node of looped) ofCycles.push(hashes[node] as string);
      const own = statements[owner]?.map((node) => hashes[node]);
      if (own) products.push(sha256(own.sort().join()));
    }
    const topology = this.#graph.nodesOf(TOPOLOGY).filter((node) => this.#scope.covered[node] === 1);
    return sha256(`${products.at(-1)} ${ofCycles.sort()} ${topology.length}`);
  }

  /** The node's type and text, with what `round` makes of each real number. */
  #textOf(node: number, noise: Noise, round: (scale: number, position: number) => number): string {
    const { opaque, nameless } = this.#scope;
    if (opaque[node] === 1 || !this.#graph.isInstance(node)) return '';
    const type = this.#graph.typeOf(node);
    const text = noise.textOf(node);
    const { skeleton, numbers } = withoutNumbers(nameless[node] === 1 ? text.replace(STRING, "''") : text);
    const [ofType] = hashOfText(type);
    const rounded = numbers.map((number, at) => {
      // Counts and indexes have no noise.
      if (!number.includes('.')) return number;
      const position = positionOf(Number(number), (size) =>
        noise.precision.noiseOf(size, node, at, skeleton),
      );
      return Number.isFinite(position) ? `~${round(hashOfWords(ofType, at)[1], position)}` : number;
    });
    return `${type}${skeleton}${rounded}`;
  }
}

/** Measures a number in units of its noise, which is constant near zero and may grow in proportion further out. */
function positionOf(number: number, noiseAt: (size: number) => number): number {
  const [least, share] = [Math.max(noiseAt(0), LEAST_NOISE), noiseAt(HUGE) / HUGE];
  const ratio = (Math.abs(number) * share) / least;
  return ratio <= 1 ? number / least : (Math.sign(number) * (1 + Math.log(ratio))) / share;
}
