export { type Content, memoryContent } from './content/content.ts';
export { fileContent } from './content/file.ts';
export { unwrap } from './content/unwrap.ts';
export { Failure } from './failure.ts';
export { defaultLimits, type Limits } from './limits.ts';
export type { NcEvent } from './nc/events.ts';
export { writeGcode } from './nc/gcode.ts';
export { runWorkplan } from './nc/run.ts';
export { type RunSummary, summarize } from './nc/summary.ts';
export { type Conformance, checkConformance } from './operations/check/check.ts';
export { convert } from './operations/convert.ts';
export { type Difference, diff } from './operations/diff/diff.ts';
export { embed } from './operations/embed.ts';
export { expose } from './operations/expose/expose.ts';
export { flatten } from './operations/flatten.ts';
export { type Inspection, inspect } from './operations/inspect.ts';
export { lock } from './operations/lock.ts';
export { pack } from './operations/pack/pack.ts';
export { audit, type Population, population } from './operations/population.ts';
export { sign } from './operations/sign.ts';
export { splitFragments } from './operations/split/fragments.ts';
export { split } from './operations/split/split.ts';
export { tolerances } from './operations/tolerances.ts';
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
export { Incomplete } from './resolve/assemble.ts';
export type { Resolution } from './resolve/resolution.ts';
export { Resolver } from './resolve/resolver.ts';
export { localSchemas, type SchemaSource } from './resolve/schema-source.ts';
export { readCertificates } from './signature/certificates.ts';
export { toUrl } from './sources/address.ts';
export { defaultSource } from './sources/default-source.ts';
export type { Source } from './sources/source.ts';
