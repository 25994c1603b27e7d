/**
 * The interface of a file that has been read. A long one is packed: its lists of anchors and references are made
 * only if somebody asks for them. Code that may meet a long one in the server goes through `entriesOf` instead.
 */
import { defaultLimits } from '../limits.ts';
import type { Cursor } from './cursor.ts';
import { decodeStatement, markConstant } from './decode.ts';
import type { Finding } from './diagnostics.ts';
import { type Entries, ListedEntries } from './entries.ts';
import { anchor, reference } from './grammar.ts';
import type { Layout, SectionLayout } from './layout.ts';
import { PackedEntries, type PackedSection } from './packed-entries.ts';
import type { TextOptions } from './strings.ts';
import { type Anchor, type Interface, mapEntry, type Reference } from './value.ts';

/** An anchor or a reference that is defined in two different ways is left out, and reported. */
export interface FileInterface extends Interface {
  findings: Finding[];
  /** The finding that makes the file unusable, if there is one. */
  fatal?: Finding;
  layout: Layout;
}

/** Both packed sections, with what it takes to decode their entries. */
export interface Packed {
  anchors: PackedSection;
  references: PackedSection;
  nesting: number;
  textOptions: TextOptions;
  definedNames: Map<string, number>;
}

/** An interface as plain data. If it is packed, its lists of anchors and references, and of their spans, are empty. */
export interface InterfaceData extends FileInterface {
  packed?: Packed | undefined;
}

export interface InterfaceEntries {
  anchors: Entries<Anchor>;
  references: Entries<Reference>;
}

const dataOfPacked = new WeakMap<FileInterface, InterfaceData>();

export function dataOf(file: FileInterface): InterfaceData {
  return dataOfPacked.get(file) ?? file;
}

/** Each call makes a packed interface anew, so the lists that one user asks for are not kept for all others. */
export function interfaceFrom(data: InterfaceData): FileInterface {
  const { packed, ...file } = data;
  if (!packed) return file;
  const { anchors, references } = unpack(packed);
  const spansOf = (entries: PackedEntries<Anchor | Reference>, layout: SectionLayout): SectionLayout =>
    lazily({ ...layout }, 'entries', () =>
      Array.from({ length: entries.length }, (_, at) => entries.spanOf(at)),
    );
  file.layout = {
    header: file.layout.header,
    anchors: spansOf(anchors, file.layout.anchors),
    references: spansOf(references, file.layout.references),
  };
  lazily(file, 'anchors', () => Array.from(anchors.from(0), ({ entry }) => entry));
  lazily(file, 'references', () => Array.from(references.from(0), ({ entry }) => entry));
  dataOfPacked.set(file, data);
  return file;
}

export function entriesOf(file: FileInterface): InterfaceEntries {
  const { packed, anchors, references, layout } = dataOf(file);
  if (packed) return unpack(packed);
  return {
    anchors: new ListedEntries(anchors, layout.anchors),
    references: new ListedEntries(references, layout.references),
  };
}

export function unpack({ anchors, references, nesting, textOptions, definedNames }: Packed): {
  anchors: PackedEntries<Anchor>;
  references: PackedEntries<Reference>;
} {
  const limits = { ...defaultLimits, nesting };
  // The scanner has read each of these statements without a fault.
  const decode = <Entry>(bytes: Buffer, read: (cursor: Cursor) => Entry): Entry =>
    decodeStatement(bytes, limits, textOptions, read) as Entry;
  return {
    anchors: new PackedEntries(anchors, (bytes) =>
      mapEntry(decode(bytes, anchor), (leaf) => markConstant(leaf, definedNames)),
    ),
    references: new PackedEntries(references, (bytes) => decode(bytes, reference)),
  };
}

/** Gives an object a property whose value is made when it is first read. */
function lazily<Holder, Name extends keyof Holder>(
  holder: Holder,
  name: Name,
  make: () => Holder[Name],
): Holder {
  let made: Holder[Name] | undefined;
  return Object.defineProperty(holder, name, {
    enumerable: true,
    get() {
      made ??= make();
      return made;
    },
    set(value: Holder[Name]) {
      made = value;
    },
  });
}
