/** Reading and writing one file, without following its links. */
import { statSync } from 'node:fs';
import * as contents from '../content/content.ts';
import * as disk from '../content/file.ts';
import * as wrapping from '../content/unwrap.ts';
import { Failure } from '../failure.ts';
import { defaultLimits, type Limits } from '../limits.ts';
import * as editing from '../p21/edit.ts';
import * as headers from '../p21/header.ts';
import * as publishing from '../p21/publish.ts';
import * as reading from '../p21/read.ts';
import * as values from '../p21/value.ts';
import * as writing from '../p21/write.ts';
import { type Address, asPathFailure, localAddress, pathOf } from './addresses.ts';
import {
  type Check,
  callback,
  type Fields,
  flag,
  isObject,
  limitsOf,
  listOf,
  matching,
  object,
  optional,
  optionsOf,
  requireArguments,
  shape,
  text,
} from './arguments.ts';
import { INTERFACE_FIELDS, structure, value } from './value-checks.ts';

type Content = contents.Content;

/**
 * How to read a file.
 *
 * @example
 * const options: ReadOptions = { encoding: 'shift_jis', limits: { nesting: 128 } };
 */
export type ReadOptions = Omit<reading.ReadOptions, 'limits'> & { limits?: Partial<Limits> | undefined };

export const limits: Check = limitsOf(defaultLimits);
export const content: Check = matching(
  'what fileContent or memoryContent returns',
  (given) => isObject(given) && typeof given.chunks === 'function',
);
export const READ_OPTIONS: Fields<ReadOptions> = { encoding: text, limits, onProgress: callback };

export function withAllLimits<Options extends ReadOptions>(options: Options): Options & { limits: Limits } {
  return { ...options, limits: { ...defaultLimits, ...options.limits } };
}

function checkedOptions(caller: string, bytes: Content, options: ReadOptions): reading.ReadOptions {
  requireArguments(caller, { content: [bytes, content], options: [options, optionsOf(READ_OPTIONS)] });
  return withAllLimits(options);
}

/**
 * The bytes of a file on disk, which are read when they are needed. A read fails if the file has changed
 * meanwhile, unless it is marked `constant`. Contents with the same `key` are taken to have the same bytes.
 *
 * @example
 * const content = await fileContent('export.stp');
 * console.log(content.size);
 */
export async function fileContent(
  path: Address,
  key?: string,
  options: { constant?: boolean } = {},
): Promise<Content> {
  requireArguments('fileContent', {
    path: [path, localAddress],
    key: [key, optional(text)],
    options: [options, optionsOf<typeof options>({ constant: flag })],
  });
  const file = pathOf(path);
  try {
    if (statSync(file).isDirectory()) throw new Failure('not-a-file', `${file} is a folder. Name a file.`);
    return await disk.fileContent(file, key, options);
  } catch (error) {
    return asPathFailure(error);
  }
}

/**
 * Bytes or text in memory, to be read like a file.
 *
 * @example
 * const { findings } = await readInterface(memoryContent('ISO-10303-21;HEADER;ENDSEC;END-ISO-10303-21;'));
 */
export function memoryContent(source: Uint8Array | string, key?: string): Content {
  const bytes = matching(
    'a string or a Uint8Array',
    (given) => typeof given === 'string' || ArrayBuffer.isView(given),
  );
  requireArguments('memoryContent', { source: [source, bytes], key: [key, optional(text)] });
  return contents.memoryContent(source, key);
}

/**
 * The text of a stored file: decompressed if it is gzip, and in UTF-8 if it is UTF-16.
 *
 * @example
 * const file = await readFile(await unwrap(await fileContent('export.stp.gz')));
 */
export async function unwrap(raw: Content, given: Partial<Limits> = {}): Promise<Content> {
  requireArguments('unwrap', { content: [raw, content], limits: [given, limits] });
  return wrapping.unwrap(raw, { ...defaultLimits, ...given });
}

/**
 * Reads the header, the anchors and the references, and stops before the data.
 *
 * @example
 * const { anchors } = await readInterface(await fileContent('block.stp'));
 * console.log(anchors.map(({ name }) => name));
 */
export async function readInterface(
  bytes: Content,
  options: ReadOptions = {},
): Promise<reading.FileInterface> {
  return reading.readInterface(bytes, checkedOptions('readInterface', bytes, options));
}

/**
 * Checks every token and indexes every instance. An instance is decoded only when it is asked for.
 *
 * @example
 * const file = await readFile(await fileContent('export.stp'));
 * console.log(file.instances, await file.instance('#81'));
 */
export async function readFile(bytes: Content, options: ReadOptions = {}): Promise<reading.ExchangeFile> {
  return reading.readFile(bytes, checkedOptions('readFile', bytes, options));
}

/**
 * Reads a whole file as objects. It throws if the file has an error, because the result would lack something.
 *
 * @example
 * const { data } = await readStructure(await fileContent('export.stp'));
 * console.log(data[0]?.instances.length);
 */
export async function readStructure(
  bytes: Content,
  options: ReadOptions = {},
): Promise<values.ExchangeStructure> {
  return reading.readStructure(bytes, checkedOptions('readStructure', bytes, options));
}

/**
 * The text of a whole file, at the lowest implementation level that fits it. Nothing is written to disk.
 *
 * @example
 * console.log(writeFile(await readStructure(await fileContent('export.stp'))));
 */
export function writeFile(file: values.ExchangeStructure): string {
  requireArguments('writeFile', { file: [file, structure] });
  return writing.writeFile(file);
}

/**
 * The three entities that every header must have. `writeFile` sets the implementation level.
 *
 * @example
 * const header = newHeader({ name: 'a.stp', description: '', schemas: ['AUTOMOTIVE_DESIGN'], stamp: new Date() });
 * console.log(writeFile({ header, anchors: [], references: [], data: [] }));
 */
export function newHeader(file: Parameters<typeof headers.newHeader>[0]): values.Entity[] {
  const stamp = matching('a valid Date', (given) => given instanceof Date && !Number.isNaN(given.getTime()));
  requireArguments('newHeader', {
    file: [file, shape({ name: text, description: text, schemas: listOf(text), stamp })],
  });
  return headers.newHeader(file);
}

/**
 * The bytes of a file with parts of its interface replaced. Only the entries that differ are written anew, and
 * every other byte stays. An invalid change throws before any byte is given.
 *
 * @example
 * const content = await fileContent('block.stp');
 * const before = await readInterface(content);
 * const anchors = [...before.anchors, { name: 'face', item: { ref: '#81' }, tags: {} }];
 * for await (const chunk of editInterface(content, before, { anchors })) process.stdout.write(chunk);
 */
export function editInterface(
  bytes: Content,
  before: reading.FileInterface,
  changes: Partial<values.Interface>,
): AsyncIterable<Buffer> {
  requireArguments('editInterface', {
    content: [bytes, content],
    before: [before, shape({ ...INTERFACE_FIELDS, findings: listOf(object), layout: object })],
    changes: [changes, (given) => object(given) ?? optionsOf(INTERFACE_FIELDS)(given)],
  });
  return editing.editInterface(bytes, before, changes);
}

/**
 * Rewrites a file from the dialect of the 2013 draft into the published form of Edition 3.
 *
 * @example
 * const draft = await readStructure(await fileContent('draft.stp'));
 * console.log(writeFile(toPublishedForm(draft)));
 */
export function toPublishedForm(file: values.ExchangeStructure): values.ExchangeStructure {
  requireArguments('toPublishedForm', { file: [file, structure] });
  return publishing.toPublishedForm(file);
}

/**
 * A value as the command line and the HTTP API give it, with no `bigint` in it.
 *
 * @example
 * console.log(JSON.stringify(toJson([1n, 2.5, { ref: '#81' }])));
 */
export function toJson(given: values.Value): values.JsonValue {
  requireArguments('toJson', { value: [given, value] });
  return values.toJson(given);
}
