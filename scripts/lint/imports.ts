/** Finds the imports that go against the layers, and the cycles between folders. */
import { posix } from 'node:path';
import { type Layers, OTHER_FILES, OTHER_FOLDERS, WEB_TYPES } from './layers.ts';

interface Import {
  file: string;
  line: number;
  target: string;
  isTypeOnly: boolean;
}

/** Where an import's two paths part: their common folder, and the entry of it that each lies in. */
interface Crossing extends Import {
  folder: string;
  from: string;
  to: string;
}

const IMPORT = /(?:^(?:import|export)( type)?\s[^;'"]*?\bfrom|^import|\bimport\()\s*['"](\.[^'"]*)['"]/gm;

function importsOf(file: string, text: string): Import[] {
  return [...text.matchAll(IMPORT)].map(({ 1: type, 2: specifier = '', index }) => ({
    file,
    line: text.slice(0, index).split('\n').length,
    target: posix.join(posix.dirname(file), specifier),
    isTypeOnly: type !== undefined,
  }));
}

function crossingOf(found: Import): Crossing {
  const [own, other] = [found.file, found.target].map((path) => path.split(/(?<=\/)/)) as [
    string[],
    string[],
  ];
  const depth = own.findIndex((name, at) => name !== other[at]);
  return { ...found, folder: own.slice(0, depth).join(''), from: own[depth] ?? '', to: other[depth] ?? '' };
}

function faultOf({ folder, from, to, target, isTypeOnly }: Crossing, layers: Layers): string | undefined {
  if (folder === '' && from === 'web/')
    return target === WEB_TYPES && isTypeOnly
      ? undefined
      : `The web app talks only HTTP, and may import only types, from ${WEB_TYPES}.`;
  const order = layers[folder]?.map((layer) => [layer].flat());
  if (!order) return undefined;
  const nameOf = (entry: string): string =>
    order.flat().includes(entry) ? entry : entry.endsWith('/') ? OTHER_FOLDERS : OTHER_FILES;
  const [own, other] = [from, to].map((entry) => order.findIndex((layer) => layer.includes(nameOf(entry))));
  if (own === -1 || other === -1)
    return `${folder}${own === -1 ? from : to} has no layer. Give it one in scripts/lint/layers.ts.`;
  const areLooseFiles = nameOf(from) === OTHER_FILES && nameOf(to) === OTHER_FILES;
  if (areLooseFiles || (other as number) < (own as number)) return undefined;
  return `${folder}${from} may not import from ${folder}${to}. Move what both need to a lower layer.`;
}

/** The imports between sibling folders from whose target a chain of imports leads back. */
function inCycles(crossings: Crossing[]): Crossing[] {
  const between = crossings.filter(({ from, to }) => from.endsWith('/') && to.endsWith('/'));
  const leaving = Map.groupBy(between, ({ folder, from }) => folder + from);
  return between.filter(({ folder, from, to }) => {
    const reached = new Set([to]);
    for (const entry of reached) for (const next of leaving.get(folder + entry) ?? []) reached.add(next.to);
    return reached.has(from);
  });
}

/** `sources` has each file's text by its path from the project's root. Gives a line per fault. */
export function importFaults(sources: Map<string, string>, layers: Layers): string[] {
  const crossings = [...sources].flatMap(([file, text]) => importsOf(file, text).map(crossingOf));
  const said = ({ file, line }: Import, message: string): string => `${file}:${line}: ${message}`;
  return [
    ...crossings.flatMap((crossing) => {
      const fault = faultOf(crossing, layers);
      return fault ? said(crossing, fault) : [];
    }),
    // Where there are layers, one import of every cycle goes against them.
    ...inCycles(crossings.filter(({ folder }) => !layers[folder])).map((each) =>
      said(each, `${each.folder}${each.from} and ${each.folder}${each.to} import each other in a cycle.`),
    ),
  ];
}
