/** Finds schemas among `.exp` files, and keeps what it has parsed and compiled under the keys of their bytes. */
import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { type Content, collect } from '../content/content.ts';
import { unwrap } from '../content/unwrap.ts';
import { Failure } from '../failure.ts';
import { type Limits, raiseLimit } from '../limits.ts';
import { decodeBytes } from '../p21/strings.ts';
import { compileSchema } from './compile.ts';
import { parseSchemas } from './parse.ts';
import type { Schema } from './schema.ts';
import type { SchemaDeclaration } from './syntax.ts';

export interface SchemaFile {
  /** The address by which messages name the file. */
  uri: string;
  content: Content;
}

/** As FILE_SCHEMA has it, in capitals and without its object identifier. */
export function declaredName(written: string): string {
  return written.replace(/\{.*/s, '').trim().toUpperCase();
}

/** A schema takes about twenty times its text in memory. */
const TEXT_KEPT = 8 * 2 ** 20;
const candidates = new LRUCache<string, Set<string>>({ max: 10_000 });
const parsed = new LRUCache<string, SchemaDeclaration[]>({ maxSize: TEXT_KEPT });
const compiled = new LRUCache<string, Schema>({ maxSize: TEXT_KEPT });

/**
 * The first file that declares a name has it. Several names give a schema that has all of each. Undefined
 * if one is not declared. Throws a `SchemaError` if it cannot be compiled.
 */
export async function findSchema(
  names: string[],
  files: SchemaFile[],
  limits: Limits,
): Promise<Schema | undefined> {
  const [wanted, found] = [new Set(names), new Map<string, SchemaDeclaration>()];
  const used = new Map<string, number>();
  for (const each of wanted)
    for (const file of files) {
      const opened = await open(file, limits);
      const declaration = (await opened.declarations(each)).find((schema) => schema.name === each);
      if (!declaration) continue;
      found.set(each, declaration);
      used.set(opened.key, file.content.size ?? 1);
      for (const { schema } of declaration.interfaces) wanted.add(schema);
      break;
    }
  const first = found.get(names[0] ?? '');
  if (!first || !names.every((name) => found.has(name))) return undefined;
  const name = names.join(' and ');
  const interfaces = names.map((schema) => ({ kind: 'REFERENCE', schema, line: first.line }) as const);
  const main = names.length === 1 ? first : { ...first, name, spelling: name, interfaces, declarations: [] };
  const key = `${name} ${[...used.keys()]}`;
  const schema = compiled.get(key) ?? compileSchema(main, (other) => found.get(other));
  compiled.set(key, schema, { size: [...used.values()].reduce((sum, size) => sum + size, 1) });
  return schema;
}

async function open(
  { uri, content }: SchemaFile,
  limits: Limits,
): Promise<{ key: string; declarations(name: string): Promise<SchemaDeclaration[]> }> {
  let text: Promise<string> | undefined;
  const read = (): Promise<string> => {
    text ??= unwrap(content, limits)
      .then((plain) => collect(plain.chunks(0, limits.schemaBytes + 1)))
      .then((bytes) => bytes.toString('latin1'));
    return text;
  };
  const key = `${uri} ${limits.schemaBytes} ${
    content.key ??
    createHash('sha256')
      .update(await read(), 'latin1')
      .digest('base64')
  }`;
  return {
    key,
    async declarations(name) {
      // A guess, which spares parsing files that cannot have the schema.
      const names =
        candidates.get(key) ??
        new Set(
          Array.from((await read()).matchAll(/\bSCHEMA\s+(\w+)\s*[;'(-]/gi), ([, each = '']) =>
            each.toUpperCase(),
          ),
        );
      candidates.set(key, names);
      if (!names.has(name)) return [];
      const known = parsed.get(key);
      if (known) return known;
      const bytes = Buffer.from(await read(), 'latin1');
      if (bytes.length > limits.schemaBytes)
        throw new Failure(
          'limit',
          `${uri} is larger than ${limits.schemaBytes} bytes. ${raiseLimit('schemaBytes')}`,
        );
      const schemas = parseSchemas(decodeBytes(bytes, {}).text, uri, limits);
      parsed.set(key, schemas, { size: bytes.length });
      return schemas;
    },
  };
}
