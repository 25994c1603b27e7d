/** The entry point `anchorage`. The functions in `library/` check their arguments, and call the inner code. */
import './library/older-node.ts';

export { type Address, toUrl } from './library/addresses.ts';
export { place, unplace } from './library/assemblies.ts';
export { checkin, checkout, merge } from './library/collaboration.ts';
export { defaultLimits, Failure, Incomplete } from './library/failures.ts';
export { federate } from './library/federation.ts';
export {
  editInterface,
  fileContent,
  memoryContent,
  newHeader,
  type ReadOptions,
  readFile,
  readInterface,
  readStructure,
  toJson,
  toPublishedForm,
  unwrap,
  writeFile,
} from './library/files.ts';
export { checkGeometry, mesh } from './library/geometry.ts';
export { audit, lock, population, readCertificates, sign } from './library/integrity.ts';
export { bom, properties } from './library/properties.ts';
export { checkConformance, diff, inspect, tolerances } from './library/questions.ts';
export { defaultSource, localSchemas, Resolver } from './library/resolver.ts';
export {
  convert,
  embed,
  expose,
  flatten,
  pack,
  release,
  split,
  splitFragments,
} from './library/transforms.ts';
export type * from './library/types.ts';
export { runWorkplan, summarize, writeGcode } from './library/workplans.ts';
