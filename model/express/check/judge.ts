/**
 * Runs all checks of one schema. If several populations share a model, the model is judged once, and each population
 * repeats only the checks that asked about its addition. They find what judging each population by itself would.
 */
import { NONE } from '../additions.ts';
import type { Evaluation } from '../run/evaluation.ts';
import { type Claim, Claims } from './claims.ts';
import { relationCheck } from './relations.ts';
import type { NodeCheck, Report } from './report.ts';
import { ruleChecks } from './rules.ts';
import { checkStructure } from './structure.ts';

export interface Judging {
  /** The additions whose populations have a file of this schema. */
  populations: number[];
  /** False leaves out WHERE and global rules. */
  rules: boolean;
  /** Why no rule can be run at all, if that is so. */
  refusal: string | undefined;
}

/** The checks of the model's nodes that have asked about the same additions. */
type Doubtful = { check: NodeCheck; nodes: number[] };

export function judge(run: Evaluation, report: Report, { populations, rules, refusal }: Judging): void {
  const { additions, graph } = run.instances;
  const [held, claims] = [new HeldReport(report), new Claims()];
  let claimed: Claim[] = [];
  const relations = relationCheck(run, held.report, (claim) => claimed.push(claim));
  const checks = [checkStructure(run.instances, run, held.report), relations];
  const { local, global } = rules ? ruleChecks(run, held.report, refusal) : { local: undefined, global: [] };
  if (local) checks.push(local);

  const toRepeat = new Map(populations.map((addition) => [addition, [] as Doubtful[]]));
  const judgeModel = (check: NodeCheck): void => {
    const groups = new Map<string, Doubtful>();
    const repeatFor = (doubts: number[], node: number): void => {
      if (groups.get(doubts.join())?.nodes.push(node)) return;
      const group = { check, nodes: [node] };
      groups.set(doubts.join(), group);
      for (const addition of doubts) toRepeat.get(addition)?.push(group);
    };
    for (let node = 0; node < graph.size; node++) {
      if (additions.of(node) !== NONE) {
        repeatFor([additions.of(node)], node);
        continue;
      }
      const findings = held.during(additions.count > 0, check, node);
      const doubts = additions.isInDoubt ? additions.settle() : [];
      if (doubts.length > 0) repeatFor(doubts, node);
      // What the model alone shows is true of each population that was not asked about.
      if (doubts.length === 0 || doubts.length < populations.length) for (const send of findings) send();
      for (const claim of claimed.splice(0)) claims.addToModel(claim, doubts.length > 0);
    }
  };
  for (const check of checks) judgeModel(check);
  const ofModel = global.map((check) => ({
    check,
    findings: held.during(additions.count > 0, check, NONE),
    doubts: new Set(additions.settle()),
  }));

  for (const [addition, groups] of toRepeat) {
    [additions.present, claimed] = [addition, []];
    for (const { check, nodes } of groups) for (const node of nodes) check(node);
    claims.judgePopulation(
      new Set(groups.flatMap(({ check, nodes }) => (check === relations ? nodes : []))),
      claimed,
    );
    // A global rule is broken by a population, and is reported at the first file of each.
    for (const { check, findings, doubts } of ofModel)
      if (doubts.has(addition)) check();
      else for (const send of findings) send();
    additions.settle();
  }
  claims.judgeModel(Math.max(populations.length, 1));
}

/** Holds back what a check reports, until it is known of which populations that is true. */
class HeldReport {
  readonly report: Report;
  #held: (() => void)[] | undefined;

  constructor(report: Report) {
    const pass = (send: () => void): void => void (this.#held?.push(send) ?? send());
    this.report = {
      ...report,
      add: (node, code, kind, message, severity) => {
        // A message is made from where the check stands, which it leaves.
        const text = this.#held && message();
        pass(() => report.add(node, code, kind, text === undefined ? message : () => text, severity));
      },
      evaluated: () => pass(report.evaluated),
      unevaluated: (...call) => pass(() => report.unevaluated(...call)),
    };
  }

  /** Runs a check, and gives what it has reported. Unless it `holds`, all of that has been passed on already. */
  during(holds: boolean, check: NodeCheck, node: number): (() => void)[] {
    const held: (() => void)[] = [];
    this.#held = holds ? held : undefined;
    check(node);
    this.#held = undefined;
    return held;
  }
}
