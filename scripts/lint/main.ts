/** Checks the imports of the project in the current folder. `npm run lint` runs it after Biome. */
import { globSync, readFileSync } from 'node:fs';
import { sep } from 'node:path';
import { importFaults } from './imports.ts';
import { LAYERS } from './layers.ts';

const files = globSync('{model,storage,sandbox,examples,server,scripts,web}/**/*.{ts,tsx,js}');
const sources = new Map(files.map((file) => [file.replaceAll(sep, '/'), readFileSync(file, 'utf8')]));
const faults = importFaults(sources, LAYERS);
for (const fault of faults) console.error(fault);
console.log(`Checked the imports of ${files.length} files: ${faults.length} against the layers.`);
process.exitCode = faults.length > 0 ? 1 : 0;
