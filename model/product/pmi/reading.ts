/** What the readers of tolerances, dimensions and datums share: measures, and the account of what was not understood. */
import type { AttributeName } from '../../graph/attributes.ts';
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { nodeAt, nodesAt, spellingAt, stringAt } from '../../graph/records.ts';
import { measureOf, unitName } from '../../graph/units.ts';
import { type UsersOf, usersBy } from '../../graph/users.ts';
import { unreadTypesOf } from './types.ts';

export interface Quantity {
  value: number;
  unit: string | null;
}

export interface PmiFault {
  node: number;
  code: 'unread-pmi' | 'faulty-pmi' | 'drawn-only-pmi';
  /** It goes on from the instance's name and type. */
  message: string;
}

export class Reading {
  readonly graph: InstanceGraph;
  readonly #faults: PmiFault[] = [];
  /** The instances that an unread instance is, or speaks of. */
  readonly #inDoubt = new Set<number>();
  /** Statements that no reader has asked for yet. */
  readonly #untaken = new Set<number>();
  readonly #qualifications: UsersOf;

  constructor(graph: InstanceGraph) {
    this.graph = graph;
    this.#qualifications = usersBy(
      graph,
      /^MEASURE_QUALIFICATION$/,
      'MEASURE_QUALIFICATION.qualified_measure',
    );
    for (const node of unreadTypesOf(graph)) {
      this.unread(node, 'a kind of PMI');
      const subjects = [...graph.linksOf(node)].flatMap((used) =>
        graph.is(used, /TOLERANCE_ZONE$/) ? nodesAt(graph, used, 'TOLERANCE_ZONE.defining_tolerance') : used,
      );
      for (const subject of [node, ...subjects]) this.#inDoubt.add(subject);
    }
  }

  /** Like `usersBy`, for instances that say something about others. One that is never found is a fault. */
  statements(type: RegExp, subject: AttributeName): UsersOf {
    const about = usersBy(this.graph, type, subject);
    for (const node of this.graph.nodesOf(type)) this.#untaken.add(node);
    return (subjects) => {
      const found = about(subjects);
      for (const node of found) this.#untaken.delete(node);
      return found;
    };
  }

  unread(node: number, what: string): void {
    const message = `states ${what} that Anchorage does not read. Look at it in a CAD system.`;
    this.#faults.push({ node, code: 'unread-pmi', message });
  }

  faulty(node: number, what: string): void {
    const message = `${what}. Check it in the CAD system, and export it again.`;
    this.#faults.push({ node, code: 'faulty-pmi', message });
  }

  /** Reads one item, and marks its text if there is a fault in it, since a label is shown without the faults. */
  item<Item extends { text: string }>(node: number, read: () => Item): Item {
    const before = this.#faults.length;
    const item = read();
    const isWhole = this.#faults.length === before && !this.#inDoubt.has(node);
    return isWhole ? item : { ...item, text: `${item.text} (not fully understood)` };
  }

  /** The measure that an attribute names. It is null if the attribute is left out or cannot be read. */
  quantityAt(node: number, attribute: AttributeName): Quantity | null {
    if (['', '$'].includes(spellingAt(this.graph, node, attribute))) return null;
    const measure = nodeAt(this.graph, node, attribute);
    if (this.graph.isInstance(measure)) return this.quantity(measure);
    this.faulty(node, 'names a measure that the file lacks');
    return null;
  }

  quantity(measure: number): Quantity | null {
    const { value, unit } = measureOf(this.graph, measure);
    const name = unitName(this.graph, unit) ?? null;
    if (value === undefined || name === null)
      this.faulty(measure, `has no ${value === undefined ? 'number' : 'named unit'}`);
    return value === undefined ? null : { value, unit: name };
  }

  /** What a measure is said to be, such as `MAXIMUM`. How many digits to print says nothing about the part. */
  qualifiers(measure: number): string[] {
    const { graph } = this;
    if (measure === NO_NODE) return [];
    const qualifiers = [
      ...(graph.is(measure, /^QUALIFIED_REPRESENTATION_ITEM$/)
        ? nodesAt(graph, measure, 'QUALIFIED_REPRESENTATION_ITEM.qualifiers')
        : []),
      ...this.#qualifications([measure]).flatMap((node) =>
        nodesAt(graph, node, 'MEASURE_QUALIFICATION.qualifiers'),
      ),
    ];
    return qualifiers
      .flatMap((node) => {
        if (graph.is(node, /^TYPE_QUALIFIER$/))
          return constantOf(stringAt(graph, node, 'TYPE_QUALIFIER.name'));
        if (!graph.is(node, /^(PRECISION|VALUE_FORMAT_TYPE)_QUALIFIER$/)) this.unread(measure, 'a qualifier');
        return [];
      })
      .filter((name) => !['', 'DESIGNED'].includes(name));
  }

  /** All faults, each once. Call it when everything has been read. */
  finish(): PmiFault[] {
    for (const node of this.#untaken) this.unread(node, 'a limit or a zone of something');
    return [...new Map(this.#faults.map((fault) => [`${fault.node} ${fault.message}`, fault])).values()];
  }
}

/** The items of an enumeration, or of a list of them. AP214's material conditions get the names that AP242 has. */
export function modifiersAt(graph: InstanceGraph, node: number, attribute: AttributeName): string[] {
  return [...spellingAt(graph, node, attribute).matchAll(/\.(\w+)\./g)].map(([, item]) =>
    (item as string).replace(/_MATERIAL_CONDITION$/, '_MATERIAL_REQUIREMENT'),
  );
}

/** Spells a file's words as an enumeration's item is spelled, so that all modifiers look alike. */
export function constantOf(words: string): string {
  return words.trim().toUpperCase().replace(/\s+/g, '_');
}
