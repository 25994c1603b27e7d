/** One measurement, in a process of its own: `contender NAME FILE` prints a `Measurement`. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type * as Library from '../../model/index.ts';
import { CORPUS } from './grow.ts';

export interface Measurement {
  milliseconds: number;
  peakBytes: number;
  /** What the contender saw, so that a reader that gave up early cannot look fast. */
  count: number;
}

async function libraryFor(
  path: string,
): Promise<{ library: typeof Library; resolver: Library.Resolver; uri: string }> {
  const library = await import('../../model/index.ts');
  return {
    library,
    resolver: new library.Resolver({
      source: library.defaultSource({ offline: true }),
      schemas: library.localSchemas([join(CORPUS, 'schemas')]),
    }),
    uri: library.toUrl(path).href,
  };
}

/** Times a conformance check, including the reading of the file and the compiling of its schema. */
async function checking(path: string, rules: boolean): Promise<() => Promise<() => number>> {
  const { library, resolver, uri } = await libraryFor(path);
  return async () => {
    const { conformance } = await library.checkConformance(resolver, [uri], { rules });
    return () => (conformance.checked ? (conformance.rules?.evaluated ?? 1) : 0);
  };
}

/** Each loads its code, and gives the work to time. The peers get their bytes in memory for free. */
const CONTENDERS: Record<string, (path: string) => Promise<() => Promise<() => number>>> = {
  async full(path) {
    const { fileContent } = await import('../../model/content/file.ts');
    const { readFile } = await import('../../model/p21/read.ts');
    return async () => {
      const file = await readFile(await fileContent(path));
      return () => file.instances;
    };
  },
  async interface(path) {
    const { fileContent } = await import('../../model/content/file.ts');
    const { readInterface } = await import('../../model/p21/read.ts');
    return async () => {
      const { header } = await readInterface(await fileContent(path));
      return () => header.length;
    };
  },
  async split(path) {
    const { library, resolver, uri } = await libraryFor(path);
    return async () => {
      const { files } = await library.split(resolver, uri, { output: `${path}.split` });
      return () => files.length;
    };
  },
  async flatten(path) {
    const { library, resolver, uri } = await libraryFor(path);
    const { writeWhole } = await import('../../model/content/file.ts');
    return async () => {
      const { chunks, instances } = await library.flatten(resolver, uri);
      await writeWhole(`${path}.flat`, chunks(true));
      return () => instances;
    };
  },
  async diff(path) {
    const { library, resolver, uri } = await libraryFor(path);
    return async () => {
      const { instances } = await library.diff(resolver, uri, `${uri}.changed`);
      return () => instances[1] - instances[0];
    };
  },
  async merge(path) {
    const { library, resolver, uri } = await libraryFor(path);
    return async () => {
      const output = `${path}.merged`;
      const { written } = await library.merge(resolver, uri, `${uri}.ours`, `${uri}.theirs`, { output });
      return () => written.length;
    };
  },
  async schema(path) {
    const { resolver, uri } = await libraryFor(path);
    const file = await resolver.open(uri);
    return async () => {
      const schema = await resolver.schemaOf(file);
      return () => schema?.scope.names.size ?? 0;
    };
  },
  structure: (path) => checking(path, false),
  rules: (path) => checking(path, true),
  async population(path) {
    const { library, resolver, uri } = await libraryFor(path);
    return async () => {
      const { files, complete } = await library.population(resolver, uri);
      return () => (complete ? files.length : 0);
    };
  },
  async 'web-ifc'(path) {
    const api = new (await import('web-ifc')).IfcAPI();
    await api.Init();
    const bytes = readFileSync(path);
    return async () => {
      const model = api.OpenModel(bytes);
      // It reads a STEP file to the end before it rejects the schema.
      return () => (model < 0 ? 0 : api.GetAllLines(model).size());
    };
  },
  async 'ifc-lite'(path) {
    const { StepTokenizer } = await import('@ifc-lite/parser');
    const bytes = readFileSync(path);
    return async () => {
      let count = 0;
      for (const _ of new StepTokenizer(bytes).scanEntitiesFast()) count++;
      return () => count;
    };
  },
};

const [name = '', path = ''] = process.argv.slice(2);
const work = await CONTENDERS[name]?.(path);
if (!work) throw new Error(`Usage: contender ${Object.keys(CONTENDERS).join('|')} FILE`);
const started = performance.now();
const count = await work();
const milliseconds = performance.now() - started;
const peakBytes = process.resourceUsage().maxRSS * 1024;
console.log(`\n${JSON.stringify({ milliseconds, peakBytes, count: count() } satisfies Measurement)}`);
