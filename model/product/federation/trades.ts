import { Failure } from '../../failure.ts';
import { type Diagnostic, wholeFileWarning } from '../../p21/diagnostics.ts';

/** One of the IFC models of a federation. */
export interface Trade {
  /** The file that holds the project. */
  uri: string;
  project: number;
  /** Its place in the federation, from 0. Where trades disagree, the earlier one decides. */
  rank: number;
}

/** Says where the nodes of a federation's graph come from. */
export interface Origins {
  /** Undefined for a node in a file that belongs to no one project. */
  tradeOf(node: number): Trade | undefined;
  locationOf(node: number): { uri: string; id: string };
}

/** The trades of a federation, and what is reported about them while they are united. */
export class Trades {
  readonly all: [Trade, ...Trade[]];
  readonly #origins: Origins;
  readonly #warnings = new Map<string, { diagnostic: Diagnostic; others: number }>();

  constructor(all: [Trade, ...Trade[]], origins: Origins) {
    this.all = all;
    this.#origins = origins;
  }

  of(node: number): Trade | undefined {
    return this.#origins.tradeOf(node);
  }

  /** The nodes, with those of earlier trades first. */
  inOrder(nodes: number[]): number[] {
    const rankOf = (node: number): number => this.of(node)?.rank ?? this.all.length;
    return nodes.toSorted((a, b) => rankOf(a) - rankOf(b) || a - b);
  }

  placeOf(node: number): string {
    const { id, uri } = this.#origins.locationOf(node);
    return `${id} of ${uri}`;
  }

  /** A file gets one warning for each code, which counts the further cases. */
  warn(code: string, node: number, message: string): void {
    const { id, uri } = this.#origins.locationOf(node);
    const known = this.#warnings.get(`${code} ${uri}`);
    const diagnostic: Diagnostic = wholeFileWarning(uri, code, `${id}: ${message}`);
    if (known) known.others++;
    else this.#warnings.set(`${code} ${uri}`, { diagnostic, others: 0 });
  }

  refuse(type: string, node: number, problem: string): never {
    throw new Failure('not-federable', `The ${type} ${this.placeOf(node)} ${problem}`);
  }

  get diagnostics(): Diagnostic[] {
    return [...this.#warnings.values()].map(({ diagnostic, others }) =>
      others === 0
        ? diagnostic
        : { ...diagnostic, message: `${diagnostic.message} This file has ${others} more like it.` },
    );
  }
}
