import type { Diagnostic } from '../../p21/diagnostics.ts';

/** A product or an IFC object. */
export interface Named {
  /** As `split` and `expose` name it. A thing that both models have keeps the name that it had in the first. */
  name: string;
  title: string;
  type: string;
}

export type DetailValue = string | number | boolean | null | number[];

/** One thing that differs. A value is null where there is none. */
export interface Detail {
  what: string;
  before: DetailValue;
  after: DetailValue;
}

export interface Changed extends Named {
  details: Detail[];
}

export interface Moved extends Changed {
  /** The anchor of the occurrence. An IFC object is its own. */
  occurrence: string;
  /** In millimetres and degrees. */
  distance: number;
  angle: number;
}

export interface ProductChanges {
  added: Named[];
  removed: Named[];
  renamed: Changed[];
  /** One entry for each occurrence that has moved in its assembly, and none for what it carries along. */
  moved: Moved[];
  changed: Changed[];
}

export interface Difference {
  /** False too if a file is damaged, changed or out of reach. A link that leads nowhere counts by its address. */
  same: boolean;
  /** Both models were read whole. */
  complete: boolean;
  instances: [before: number, after: number];
  /** Or IFC objects. */
  products: ProductChanges;
  /**
   * The anchors of the occurrences that only one model has, and the IFC objects that are elsewhere only because
   * another has moved. What a STEP occurrence carries is all that lies below it, and is not listed.
   */
  occurrences: Record<'added' | 'removed' | 'carried', string[]>;
  /** The parts, or the types of IFC objects, of which the whole model has another number. */
  partsList: { name: string; title: string; before: number; after: number }[];
  /** `changed` anchors name what they named before, but it or their tags differ. */
  anchors: Record<'added' | 'removed' | 'retargeted' | 'changed', string[]>;
  /** Whether `others` has any. */
  other: boolean;
  /** The instances that differ and belong to no product, counted by type, with the values that differ. */
  others: { type: string; added: number; removed: number; changed: number; details: Detail[] }[];
  /** The fields that differ. Only `schema`, `scripts` and `population` count against `same`. */
  header: string[];
  /** Where the second model alone would give a thing another name than it has here: that name, and this one. */
  aliases: Record<string, string>;
  /** In millimetres, how far a length may differ and be the same. */
  tolerance: number;
  diagnostics: Diagnostic[];
}
