/** The sheets of the parts and objects that one file holds itself, under the names that the model's scene has for them. */
import { Failure } from '../../failure.ts';
import { Resolver, settingsOf } from '../../resolve/resolver.ts';
import { hasSplitMark } from '../../resolve/split-mark.ts';
import { LIBRARY } from '../../summary/lone-fragment.ts';
import { FRAGMENT_SHEETS } from './fragment-sheets.ts';
import type { Sheet } from './sheets.ts';
import { readSheets } from './whole-register.ts';

/** A type's name and values are those of its objects too, and an opening is only a hole in one. */
const SEEN_IN_OTHERS = /^IFC(\w+TYPE|TYPE\w+|(DOOR|WINDOW)STYLE|OPENING\w+)$/;

/** It reads no other file, except that a storey of a split model is read with its library. */
export async function ownSheets(
  resolver: Resolver,
  uri: string,
): Promise<{ sheets: Sheet[]; isFragment: boolean }> {
  const settings = settingsOf(resolver);
  const readable = new Set([uri]);
  const alone = new Resolver({
    ...settings,
    source: {
      async open(url) {
        if (readable.has(url.href)) return settings.source.open(url);
        throw new Failure('no-file', `${url.href} is not among the files that are read.`);
      },
    },
  });
  const file = await alone.open(uri);
  // An archive opens at its root, which may be a master.
  const isFragment = file.uri === uri && hasSplitMark(file.interface.header);
  if (isFragment) readable.add(new URL(LIBRARY, uri).href);
  const { byName } = await (isFragment ? FRAGMENT_SHEETS.make : readSheets)(alone, uri);
  return { sheets: [...byName.values()].filter(({ type }) => !SEEN_IN_OTHERS.test(type)), isFragment };
}
