/**
 * Adds the parts of the language that Node 24 has and older versions lack, so that the source may use them
 * freely. They are named one by one, because core-js as a whole also replaces built-ins with slower ones.
 */
import { createRequire } from 'node:module';

const MODULES_BY_OWNER = {
  array: ['from-async'],
  'array-buffer': ['detached', 'transfer', 'transfer-to-fixed-length'],
  error: ['is-error'],
  iterator: [
    ...['constructor', 'drop', 'every', 'filter', 'find', 'flat-map', 'for-each'],
    ...['from', 'map', 'reduce', 'some', 'take', 'to-array'],
  ],
  map: ['group-by'],
  math: ['f16round'],
  object: ['group-by'],
  promise: ['try', 'with-resolvers'],
  regexp: ['escape'],
  set: [
    ...['difference.v2', 'intersection.v2', 'symmetric-difference.v2', 'union.v2'],
    ...['is-disjoint-from.v2', 'is-subset-of.v2', 'is-superset-of.v2'],
  ],
};

if (Number.parseInt(process.versions.node, 10) < 24) {
  const require = createRequire(import.meta.url);
  for (const [owner, names] of Object.entries(MODULES_BY_OWNER))
    for (const name of names) require(`core-js/modules/es.${owner}.${name}.js`);
}
