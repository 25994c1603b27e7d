/** A node's value under a UNIQUE rule. The first node with a key may have it, and each later one clashes with that. */
export interface Claim {
  node: number;
  /** The rule together with the value. */
  key: string;
  clash(node: number, first: number): void;
}

/** Finds the clashes in a model, and in each of the populations that add to it. */
export class Claims {
  /** The model's own claims, in the order of their nodes. */
  readonly #byKey = new Map<string, Claim[]>();
  readonly #byNode = new Map<number, Claim[]>();
  /** For how many populations a key has been judged afresh. */
  readonly #rejudged = new Map<string, number>();

  /** `mayChange` says that an addition can give the node another value. */
  addToModel(claim: Claim, mayChange: boolean): void {
    if (!this.#byKey.get(claim.key)?.push(claim)) this.#byKey.set(claim.key, [claim]);
    if (mayChange && !this.#byNode.get(claim.node)?.push(claim)) this.#byNode.set(claim.node, [claim]);
  }

  /** Reports the clashes that a population bears on. `claims` take the place of all that its `judged` nodes had. */
  judgePopulation(judged: Set<number>, claims: Claim[]): void {
    const fresh = Map.groupBy(claims, ({ key }) => key);
    const given = [...judged].flatMap((node) => this.#byNode.get(node) ?? []);
    const keys = new Set([...claims, ...given].map(({ key }) => key));
    for (const key of keys) this.#rejudged.set(key, (this.#rejudged.get(key) ?? 0) + 1);
    const kept = (key: string): Claim[] =>
      this.#byKey.get(key)?.filter(({ node }) => !judged.has(node)) ?? [];
    reportClashes([...keys].map((key) => [...(fresh.get(key) ?? []), ...kept(key)].sort(byNode)));
  }

  /** Reports the model's clashes, as far as one of the populations has left them as they are. */
  judgeModel(populations: number): void {
    const stands = ([key, { length }]: [string, Claim[]]): boolean =>
      length > 1 && (this.#rejudged.get(key) ?? 0) < populations;
    reportClashes(Array.from(this.#byKey.entries().filter(stands), ([, rivals]) => rivals));
  }
}

function byNode(a: { node: number }, b: { node: number }): number {
  return a.node - b.node;
}

function reportClashes(groups: Claim[][]): void {
  const clashes = groups.flatMap((rivals) =>
    rivals.slice(1).map((claim) => ({ ...claim, first: (rivals[0] as Claim).node })),
  );
  for (const { node, first, clash } of clashes.sort(byNode)) clash(node, first);
}
