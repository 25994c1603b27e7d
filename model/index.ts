export { type Content, memoryContent } from './content/content.ts';
export { fileContent } from './content/file.ts';
export { unwrap } from './content/unwrap.ts';
export { Failure } from './failure.ts';
export { defaultLimits, type Limits } from './limits.ts';
export { toUrl } from './link/address.ts';
export { Incomplete } from './link/assemble.ts';
export { type Conformance, checkConformance } from './link/conformance/check.ts';
export { convert } from './link/convert.ts';
export { defaultSource } from './link/default-source.ts';
export { type Difference, diff } from './link/diff/diff.ts';
export { expose } from './link/expose/expose.ts';
export { flatten } from './link/flatten.ts';
export { type Inspection, inspect } from './link/inspect.ts';
export { lock } from './link/lock.ts';
export { pack } from './link/pack/pack.ts';
export { audit, type Population, population } from './link/population.ts';
export type { Resolution } from './link/resolution.ts';
export { Resolver } from './link/resolver.ts';
export { localSchemas, type SchemaSource } from './link/schema-source.ts';
export { embed } from './link/script/embed.ts';
export type { Source } from './link/source.ts';
export { splitFragments } from './link/split/fragments.ts';
export { split } from './link/split/split.ts';
export { tolerances } from './link/tolerances.ts';
export type { NcEvent } from './nc/events.ts';
export { writeGcode } from './nc/gcode.ts';
export { runWorkplan } from './nc/run.ts';
export { type RunSummary, summarize } from './nc/summary.ts';
export type { Diagnostic, Finding } from './p21/diagnostics.ts';
export { editInterface } from './p21/edit.ts';
export { newHeader } from './p21/header.ts';
export { toPublishedForm } from './p21/publish.ts';
export {
  type ExchangeFile,
  type FileInterface,
  type ReadOptions,
  readFile,
  readInterface,
  readStructure,
} from './p21/read.ts';
export {
  type Anchor,
  type Entity,
  type ExchangeStructure,
  type Instance,
  type Interface,
  type JsonValue,
  type Reference,
  toJson,
  type Value,
} from './p21/value.ts';
export { writeFile } from './p21/write.ts';
export { readCertificates } from './signature/certificates.ts';
export { sign } from './signature/sign.ts';
