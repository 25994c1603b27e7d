/** Tells whether `dist` is what a build would make, by the digests of what the last one read and wrote. */
import { hash } from 'node:crypto';
import { existsSync, globSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';

type Digests = Record<string, string>;

const RECORD = 'node_modules/.cache/last-build.json';
const READ = [
  '{examples,model,sandbox,scripts,server,storage,web}/**',
  '{package,package-lock,tsconfig}.json',
];
const WRITTEN = ['dist/**', 'model/**/*.wasm'];

function digestsOf(patterns: string[]): Digests {
  return Object.fromEntries(
    globSync(patterns, { withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ parentPath, name }) => relative('.', join(parentPath, name)))
      .map((path) => [path, hash('sha256', readFileSync(path))]),
  );
}

const textOf = (digests: Digests): string => JSON.stringify(Object.entries(digests).sort());

export function isBuilt(): boolean {
  return existsSync(RECORD) && readFileSync(RECORD, 'utf8') === textOf(digestsOf([...READ, ...WRITTEN]));
}

export async function recordBuild(build: () => unknown): Promise<void> {
  const before = digestsOf(READ);
  await build();
  mkdirSync(dirname(RECORD), { recursive: true });
  // A source that was saved during the build keeps its earlier digest, and so is built next time.
  writeFileSync(RECORD, textOf({ ...digestsOf(READ), ...before, ...digestsOf(WRITTEN) }));
}
