/** The sheets of one model, however they are read. */
import type { Diagnostic } from '../../p21/diagnostics.ts';
import type { MapReference } from '../../product/map-reference.ts';
import type { Standing } from '../../release/standing.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import type { Keep } from '../../scene/excerpts.ts';
import type { Child } from '../../scene/outline.ts';
import type { Tree } from '../../scene/tree.ts';
import type { Sheet } from './sheets.ts';

/** The part of a tree that shows one sheet's subject. It has no `outline` if that is not drawn. */
export interface Drawn {
  tree: Tree;
  outline: Child['outline'] | undefined;
}

export interface Register {
  /** The address of the model's root. */
  uri: string;
  /** What is wrong with the model's files. */
  diagnostics: Diagnostic[];
  /** `name` is an anchor of the root, or a scene node's `name` or `usage`. */
  find(name: string): Promise<Sheet | undefined>;
  /** The products that are no components, or the projects. */
  tops(): Promise<Sheet[]>;
  /** The assemblies that have a product as a component, or what holds an IFC object. */
  holdersOf(sheet: Sheet): Promise<Sheet[]>;
  all(): Promise<Sheet[]>;
  mapReferenceFor(sheet: Sheet): Promise<MapReference | undefined>;
  /** Whether the release that the root claims holds. */
  standing(): Promise<Standing>;
  /** `through` reads the same files as the register does, and may have other summaries. */
  draw(sheet: Sheet, through: Resolver, keep: Keep): Promise<Drawn>;
}
