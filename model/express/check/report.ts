import type { Severity } from '../../p21/diagnostics.ts';

/** Where the checks of one schema send what they find. */
export interface Report {
  /** Whether the node is of a file of this schema. Only those are judged, though any may be looked at. */
  isOwn(node: number): boolean;
  /** `#12 (TYPE)`, with its file's address if that is not the file of `from`. */
  describe(node: number, from: number): string;
  /** The entities of a node of another schema, as that one has them. Undefined if it is not to be had. */
  foreignEntities(node: number): Set<string> | undefined;
  isSameFile(a: number, b: number): boolean;
  /** Faults of one `kind` are listed up to a limit, so the message is made on demand. No node means the whole population. */
  add(node: number | undefined, code: string, kind: string, message: () => string, severity?: Severity): void;
  /** One rule, or one bound, on one node. */
  evaluated(): void;
  unevaluated(node: number | undefined, rule: string, reason: string): void;
}

/** Judges one node, whichever it is, and sends what it finds to a report. */
export type NodeCheck = (node: number) => void;
