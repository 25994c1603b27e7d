import type { Attribute, EntityType } from './dictionary.ts';

/** An attribute as one combination of entities has it. */
export interface Slot {
  origin: Attribute;
  /** The first declaration and each redeclaration, supertypes first. */
  declarations: Attribute[];
  /** The declaration that gives its value: one that derives it, or else the last. */
  effective: Attribute;
  /** Its place among all the slots. Those that a file lists come first, in that order. */
  index: number;
}

/** The attributes of one combination of entities, and where a Part 21 record has them. */
export class Shape {
  /** The entities that a file names for the instance. */
  readonly parts: EntityType[];
  readonly isComplex: boolean;
  /** Those entities together with all their supertypes. */
  readonly entities: Set<EntityType>;
  readonly slots: Slot[] = [];
  /** The slots of each part's record. A simple instance has one record, with what it inherits. */
  readonly records: Slot[][];
  readonly #byOrigin = new Map<Attribute, Slot>();
  readonly #byName = new Map<string, Slot>();

  constructor(parts: EntityType[], isComplex: boolean) {
    this.parts = parts;
    this.isComplex = isComplex;
    this.entities = new Set(parts.flatMap(({ lineage }) => [...lineage]));
    const all = [...this.entities].flatMap(({ attributes }) => attributes);
    const listed = (attributes: Attribute[]): Slot[] =>
      attributes
        .filter((each) => each.origin === each && each.declaration.kind === 'explicit')
        .map((each) => this.#slotFor(each));
    this.records = isComplex ? parts.map(({ attributes }) => listed(attributes)) : [listed(all)];
    for (const attribute of all) {
      const slot = this.#slotFor(attribute.origin);
      slot.declarations.push(attribute);
      if (slot.effective.declaration.kind !== 'derived' || attribute.declaration.kind === 'derived')
        slot.effective = attribute;
      this.#byName.set(attribute.declaration.name, slot);
    }
  }

  slotOf({ origin }: Attribute): Slot | undefined {
    return this.#byOrigin.get(origin);
  }

  slotNamed(name: string): Slot | undefined {
    return this.#byName.get(name);
  }

  /** The entities that no other of them is a subtype of. */
  leaves(): EntityType[] {
    const supertypes = new Set([...this.entities].flatMap((entity) => entity.supertypes));
    return [...this.entities].filter((entity) => !supertypes.has(entity));
  }

  /** The names of each record's attributes, as the schema spells them. */
  attributeNames(): string[][] {
    return this.records.map((record) => record.map(({ effective }) => effective.declaration.spelling));
  }

  #slotFor(origin: Attribute): Slot {
    let slot = this.#byOrigin.get(origin);
    if (!slot) {
      slot = { origin, declarations: [], effective: origin, index: this.slots.length };
      this.slots.push(slot);
      this.#byOrigin.set(origin, slot);
    }
    return slot;
  }
}
