import { fileURLToPath, pathToFileURL } from 'node:url';
import { type Command, InvalidArgumentError } from 'commander';
import {
  type AssemblyChange,
  type PlaceOptions,
  place,
  type UnplaceOptions,
  unplace,
} from '../../../model/operations/place/place.ts';
import type { Vector } from '../../../model/product/motion.ts';
import { toUrl } from '../../../model/sources/address.ts';
import { type CommonOptions, command, resolverFor } from '../options.ts';
import { writeOutput } from '../output.ts';
import { diagnosticLines, print, shortAddress } from '../report.ts';
import { DROP_SIGNATURES, localUrl } from '../rewrite.ts';

function parseVector(text: string): Vector {
  const numbers = text
    .split(',')
    .map((part) => (/^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(part) ? Number(part) : Number.NaN));
  if (numbers.length === 3 && numbers.every(Number.isFinite)) return numbers as Vector;
  throw new InvalidArgumentError('Give three numbers with commas between them, such as 10,0,-2.5.');
}

/** An assembly has no fragment, so a `#` in its path is part of the file's name. */
function assemblyUrl(path: string): string {
  return path.includes('://') ? localUrl(path) : pathToFileURL(path).href;
}

async function save({ uri, text }: AssemblyChange): Promise<void> {
  if (text !== undefined) await writeOutput(fileURLToPath(uri), text);
}

export function addAssemblyCommands(program: Command): void {
  command(
    program,
    'place <assembly> <address>',
    'put a model into an assembly, which is made if it is absent',
  )
    .requiredOption('--name <name>', 'the name of the occurrence; one that is in use is moved or replaced')
    .requiredOption('--at <x,y,z>', "where the model's origin goes, in millimetres", parseVector)
    .option('--z <i,j,k>', "where the model's Z axis points", parseVector)
    .option('--x <i,j,k>', "where the model's X axis points", parseVector)
    .option('--pin', "pin the digests of the model's files")
    .option('--no-pin', 'remove those pins')
    .option(...DROP_SIGNATURES)
    .action(async (assembly: string, address: string, options: CommonOptions & PlaceOptions) => {
      const placed = await place(resolverFor(options), assemblyUrl(assembly), toUrl(address).href, options);
      await save(placed);
      const { text: _, ...json } = placed;
      const summary = `${options.name} (${json.title}) is ${json.change} in ${shortAddress(json.uri)}.`;
      print({ json, lines: [...diagnosticLines(json.diagnostics), summary] }, options.json);
    });

  command(program, 'unplace <assembly> <name>', 'take an occurrence out of an assembly')
    .option(...DROP_SIGNATURES)
    .action(async (assembly: string, name: string, options: CommonOptions & UnplaceOptions) => {
      const changed = await unplace(resolverFor(options), assemblyUrl(assembly), name, options);
      await save(changed);
      const { text: _, ...json } = changed;
      print({ json, lines: [`${name} is removed from ${shortAddress(json.uri)}.`] }, options.json);
    });
}
