/** Datums with their features and targets, and the references that tolerances make to them. */
import { nodeAt, nodesAt, numberAt, stringAt } from '../../graph/records.ts';
import { itemsOf } from '../assembly.ts';
import type { Feature, Features } from './features.ts';
import { modifiersAt, type Quantity, type Reading } from './reading.ts';
import { DATUM, DATUM_TARGET } from './types.ts';
import { targetText } from './wording.ts';

export interface NamedQuantity extends Quantity {
  name: string;
}

export interface Datum {
  node: number;
  /** The shape aspects that establish it, other than its targets. */
  featureNodes: number[];
  letter: string;
  text: string;
  on: Feature;
  targets: DatumTarget[];
}

export interface DatumTarget {
  node: number;
  /** The datum's letter and the target's number, such as `A1`. */
  name: string;
  /** Such as `point`, `line`, `rectangle`, `circle` or `area`. */
  form: string;
  sizes: NamedQuantity[];
  text: string;
  on: Feature;
}

export interface ModifiedDatum {
  /** A letter, or those of a common datum, such as `A-B`. */
  name: string;
  modifiers: string[];
  /** The sizes that some of the modifiers have, each under its modifier's name. */
  sizes: NamedQuantity[];
}

/** One compartment of a feature control frame. */
export interface DatumReference extends ModifiedDatum {
  /** The datums that a common datum is made of. Any other datum has none. */
  members: ModifiedDatum[];
}

export function readDatums(reading: Reading, features: Features): Datum[] {
  const { graph } = reading;
  const placed = new Set<number>();
  const datums = graph
    .nodesOf(DATUM)
    .filter((node) => !graph.is(node, /^COMMON_DATUM$/))
    .map((node) =>
      reading.item(node, (): Datum => {
        const letter = letterOf(reading, node);
        const sources = [...new Set(features.relating(node))].filter((source) => !graph.is(source, DATUM));
        const targets = sources.filter((source) => graph.is(source, DATUM_TARGET));
        const featureNodes = sources.filter((source) => !targets.includes(source));
        for (const target of targets) placed.add(target);
        return {
          node,
          featureNodes,
          letter,
          text: `datum ${letter}`,
          on: features.of(...(featureNodes.length > 0 ? featureNodes : targets), node),
          targets: targets
            .map((target) => reading.item(target, () => readTarget(reading, features, target, letter)))
            .sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true })),
        };
      }),
    );
  for (const target of graph.nodesOf(DATUM_TARGET))
    if (!placed.has(target)) reading.faulty(target, 'is the target of no datum');
  return datums;
}

function readTarget(reading: Reading, features: Features, node: number, letter: string): DatumTarget {
  const { graph } = reading;
  const id = stringAt(graph, node, 'DATUM_TARGET.target_id').trim();
  const sizes = features
    .representationsOf(node)
    .filter((representation) => graph.is(representation, /^SHAPE_REPRESENTATION_WITH_PARAMETERS$/))
    .flatMap((representation) => itemsOf(graph, representation))
    .filter((item) => graph.is(item, /^MEASURE_REPRESENTATION_ITEM$/))
    .flatMap((item) =>
      named(
        stringAt(graph, item, 'REPRESENTATION_ITEM.name').replace(/^target /, ''),
        reading.quantity(item),
      ),
    );
  const target = {
    // Some exporters put the letter into the target's number.
    name: id.startsWith(letter) ? id : letter + id,
    form: stringAt(graph, node, 'SHAPE_ASPECT.description').trim(),
    sizes,
  };
  return { node, ...target, text: targetText(target), on: features.of(node) };
}

/** The datums of a tolerance, the primary one first. AP242 lists them in a system, and AP203 and AP214 number them. */
export function datumReferencesOf(reading: Reading, features: Features, tolerance: number): DatumReference[] {
  const { graph } = reading;
  const given = nodesAt(graph, tolerance, 'GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE.datum_system');
  if (given.length === 0) reading.faulty(tolerance, 'refers to datums, but names none');
  const [system] = given.filter((node) => graph.is(node, /^DATUM_SYSTEM/));
  if (system !== undefined) {
    if (given.length > 1) reading.unread(tolerance, 'a second system of datums');
    return nodesAt(graph, system, 'DATUM_SYSTEM.constituents').map((node) =>
      compartmentOf(reading, features, node),
    );
  }
  const precedenceOf = (node: number): number => numberAt(graph, node, 'DATUM_REFERENCE.precedence') ?? 0;
  if (new Set(given.map(precedenceOf)).size < given.length)
    reading.faulty(tolerance, 'gives two datums the same precedence');
  return given
    .sort((a, b) => precedenceOf(a) - precedenceOf(b))
    .map((node) => ({
      ...referenceTo(reading, features, nodeAt(graph, node, 'DATUM_REFERENCE.referenced_datum'), tolerance),
      modifiers: modifiersAt(graph, node, 'REFERENCED_MODIFIED_DATUM.modifier'),
    }));
}

function compartmentOf(reading: Reading, features: Features, compartment: number): DatumReference {
  const { graph } = reading;
  const single = (node: number): DatumReference => ({
    ...referenceTo(reading, features, nodeAt(graph, node, 'GENERAL_DATUM_REFERENCE.base'), node),
    ...modifiersOf(reading, node),
  });
  const bases = nodesAt(graph, compartment, 'GENERAL_DATUM_REFERENCE.base');
  if (!bases.some((base) => graph.is(base, /^DATUM_REFERENCE_ELEMENT$/))) return single(compartment);
  const members = bases.map(single).map(({ members: _, ...member }) => member);
  return { name: members.map(({ name }) => name).join('-'), ...modifiersOf(reading, compartment), members };
}

function referenceTo(reading: Reading, features: Features, datum: number, user: number): DatumReference {
  const { graph } = reading;
  const plain = (name: string): ModifiedDatum => ({ name, modifiers: [], sizes: [] });
  if (!graph.is(datum, DATUM)) {
    reading.faulty(user, 'refers to something that is not a datum');
    return { ...plain('?'), members: [] };
  }
  const parts = graph.is(datum, /^COMMON_DATUM$/)
    ? features.related(datum).filter((part) => graph.is(part, DATUM))
    : [];
  const letters = parts.map((part) => letterOf(reading, part)).sort();
  const own = stringAt(graph, datum, 'DATUM.identification').trim();
  return { ...plain(own || letters.join('-') || letterOf(reading, datum)), members: letters.map(plain) };
}

function modifiersOf(reading: Reading, reference: number): Omit<ModifiedDatum, 'name'> {
  const { graph } = reading;
  const sizes = nodesAt(graph, reference, 'GENERAL_DATUM_REFERENCE.modifiers').flatMap((node) =>
    named(
      modifiersAt(graph, node, 'DATUM_REFERENCE_MODIFIER_WITH_VALUE.modifier_type').join(),
      reading.quantityAt(node, 'DATUM_REFERENCE_MODIFIER_WITH_VALUE.modifier_value'),
    ),
  );
  const simple = modifiersAt(graph, reference, 'GENERAL_DATUM_REFERENCE.modifiers');
  return { modifiers: [...simple, ...sizes.map(({ name }) => name)], sizes };
}

function letterOf(reading: Reading, datum: number): string {
  const letter = stringAt(reading.graph, datum, 'DATUM.identification').trim();
  if (!letter) reading.faulty(datum, 'has no letter');
  return letter || '?';
}

function named(name: string, quantity: Quantity | null): NamedQuantity[] {
  return quantity ? [{ name, ...quantity }] : [];
}
