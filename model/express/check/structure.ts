/** Checks each instance against its entities: all that needs no other instance's values. */

import { CLOSE, DERIVED, UNSET } from '../../graph/record-cursor.ts';
import { type Domain, domainOf } from '../domain.ts';
import { FOREIGN, type Instances, OWN } from '../instances.ts';
import type { Evaluation } from '../run/evaluation.ts';
import { Unevaluable } from '../run/values.ts';
import type { Shape, Slot } from '../shape.ts';
import { type ShapeFault, shapeFaults } from './combinations.ts';
import type { NodeCheck, Report } from './report.ts';
import { ValueCheck } from './value-check.ts';

/** What is worked out once per shape. */
interface Plan {
  faults: ShapeFault[];
  records: { slot: Slot; isDerived: boolean; isOptional: boolean; domains: Domain[] }[][];
}

/** Gives the check of the bounds that are expressions, since those may depend on the population. */
export function checkStructure(instances: Instances, run: Evaluation, report: Report): NodeCheck {
  const { graph, schema } = instances;
  const first = new InstanceCheck(instances, report);
  const withExpressions = new Set<number>();
  first.values.workOut = () => void withExpressions.add(first.values.node);
  for (let node = 0; node < graph.size; node++) {
    const shape = instances.namedShapeOf(node);
    if (shape) first.check(node, shape);
    else if (graph.isInstance(node) && report.isOwn(node)) {
      instances.misfits[node] = OWN;
      const unknown = graph
        .typeOf(node)
        .split('+')
        .filter((name) => schema.type(name)?.kind !== 'entity')
        .join(', ');
      report.add(
        node,
        'unknown-entity',
        unknown,
        () =>
          `${report.describe(node, node)}: ${schema.name} has no entity ${unknown}. Check the name, and the schema's edition.`,
      );
    }
  }

  // A bound that is an expression may look at other instances, which had to be matched to their attributes first.
  const second = new InstanceCheck(instances, report);
  second.values.onlyExpressions = true;
  second.values.workOut = (bound, domain) => {
    const { node, attribute } = second.values;
    const value = run.attempt(() => run.bound(bound, domain, run.entity(node)));
    if (!(value instanceof Unevaluable)) return value ?? undefined;
    return void report.unevaluated(
      node,
      `the bounds of ${attribute?.owner.spelling}.${attribute?.declaration.spelling}`,
      value.reason,
    );
  };
  return (node) => {
    if (withExpressions.has(node)) second.check(node, instances.namedShapeOf(node) as Shape);
  };
}

class InstanceCheck {
  readonly values: ValueCheck;
  readonly #instances: Instances;
  readonly #report: Report;
  readonly #plans = new Map<Shape, Plan>();

  constructor(instances: Instances, report: Report) {
    this.values = new ValueCheck(instances, report);
    this.#instances = instances;
    this.#report = report;
  }

  check(node: number, shape: Shape): void {
    const [{ values }, report] = [this, this.#report];
    const plan = this.#plans.get(shape) ?? this.#plan(shape);
    const isOwn = report.isOwn(node);
    if (isOwn && !values.onlyExpressions)
      for (const { code, message } of plan.faults)
        report.add(node, code, message, () => `${report.describe(node, node)} ${message}`);
    // Counted first, since values that are out of place would each be reported as wrong.
    if (!this.#matchSlots(node, shape, isOwn) || !isOwn) return;
    values.start(node);
    values.node = node;
    for (const record of plan.records) {
      values.enterRecord();
      for (const planned of record) {
        this.#attribute(planned);
        values.pastComma();
      }
      values.at++;
    }
  }

  /** Notes which slot holds each link. False if a record has too many or too few values. */
  #matchSlots(node: number, { records, parts }: Shape, isOwn: boolean): boolean {
    const [{ values }, { slots, misfits }] = [this, this.#instances];
    values.start(node);
    for (let part = 0; part < records.length; part++, values.at++) {
      const record = records[part] as Slot[];
      let count = 0;
      for (values.enterRecord(); values.byte !== CLOSE; values.pastComma(), count++) {
        let link = values.link;
        values.skipValue();
        for (const index = record[count]?.index ?? 0; link < values.link; link++) slots[link] = index;
      }
      if (count === record.length) continue;
      misfits[node] = isOwn ? OWN : FOREIGN;
      const [name, names] = [
        parts[part]?.spelling as string,
        record.map(({ effective }) => effective.declaration.spelling).join(', '),
      ];
      if (isOwn)
        this.#report.add(
          node,
          'attribute-count',
          name,
          () =>
            `${this.#report.describe(node, node)} has ${count} values where ${name} has ${record.length} attributes (${names}). Check the schema's edition.`,
        );
      return false;
    }
    return true;
  }

  #attribute({ slot, isDerived, isOptional, domains }: Plan['records'][number][number]): void {
    const { values } = this;
    const { at, link, byte } = values;
    values.attribute = slot.origin;
    if (isDerived || byte === UNSET || byte === DERIVED) {
      values.skipValue();
      if (isDerived !== (byte === DERIVED))
        values.addFault('derived-marker', () =>
          isDerived
            ? `${slot.effective.owner.spelling} derives it. Write *.`
            : 'nothing derives it, so it cannot be *. Give it a value.',
        );
      else if (byte === UNSET && !isOptional)
        values.addFault('missing-value', () => 'it is not optional. Give it a value.');
      return;
    }
    const { errorCount } = values;
    for (let each = 0; each < domains.length && values.errorCount === errorCount; each++) {
      values.at = at;
      values.link = link;
      values.value(domains[each] as Domain, each > 0);
    }
  }

  #plan(shape: Shape): Plan {
    const records = shape.records.map((record) =>
      record.map((slot) => {
        const explicit = slot.declarations.filter(({ declaration }) => declaration.kind === 'explicit');
        return {
          slot,
          isDerived: slot.effective.declaration.kind === 'derived',
          isOptional: explicit.every(({ declaration }) => 'optional' in declaration && declaration.optional),
          domains: explicit.map(domainOf),
        };
      }),
    );
    const plan = { records, faults: shapeFaults(shape) };
    this.#plans.set(shape, plan);
    return plan;
  }
}
