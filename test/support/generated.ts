/** Generated split models in temporary folders, and resolvers that count what they read. */
import { join } from 'node:path';
import { digestOf } from '../../model/content/content.ts';
import { readFile, readInterface } from '../../model/p21/read.ts';
import { Resolver } from '../../model/resolve/resolver.ts';
import { lastSegment } from '../../model/sources/address.ts';
import { folderSource } from '../../model/sources/folder-source.ts';
import { writeAssembly } from '../../scripts/bench/generate/assembly.ts';
import { writeBuilding } from '../../scripts/bench/generate/building.ts';
import { intoFolder } from '../../scripts/bench/generate/sheet.ts';
import { folderWith } from './folder.ts';

/** The model is in the folder `m`. */
export async function generated(plan) {
  const folder = folderWith();
  await (plan.storeys ? writeBuilding : writeAssembly)(plan, intoFolder(join(folder.path, 'm')));
  return folder;
}

/** `opened` has the names of the files that were read at all, and `parsed` those of the fragments that were parsed. */
export function countingResolver(options = {}) {
  const [opened, parsed, files] = [new Set(), [], folderSource()];
  const resolver = new Resolver({
    source: {
      async open(url) {
        const file = await files.open(url);
        opened.add(lastSegment(file.uri));
        return file;
      },
    },
    reader: {
      digestOf,
      readInterface,
      async readFile(text, settings) {
        const file = await readFile(text, settings);
        parsed.push(file.interface.header[1]?.parameters[0]);
        return file;
      },
    },
    ...options,
  });
  return { resolver, opened, parsed };
}
