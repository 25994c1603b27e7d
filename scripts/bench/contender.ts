/** One measurement, in a process of its own: `contender NAME FILE` prints a `Measurement`. */
import { readFileSync } from 'node:fs';

export interface Measurement {
  milliseconds: number;
  peakBytes: number;
  /** What the contender saw, so that a reader that gave up early cannot look fast. */
  count: number;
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
