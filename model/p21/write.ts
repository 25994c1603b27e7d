/** Writes the published form only, in ASCII, and refuses what has no conforming spelling. */
import { Failure } from '../failure.ts';
import { withLevel } from './header.ts';
import { levelToWrite } from './levels.ts';
import { encodeString, MAX_STRING_BYTES } from './strings.ts';
import {
  type Anchor,
  type Entity,
  type ExchangeStructure,
  type Instance,
  type Interface,
  is,
  type Reference,
  type Value,
} from './value.ts';

type ValueContext = 'record' | 'anchor';

function refuse(message: string): never {
  throw new Failure('invalid-value', message);
}

function checked(text: string, pattern: RegExp, what: string): string {
  return pattern.test(text) ? text : refuse(`${JSON.stringify(text)} cannot be written: it must be ${what}.`);
}

function keyword(text: string): string {
  return checked(text, /^!?[A-Z_][A-Z0-9_]*$/, 'a keyword of capitals, digits and _');
}

function numberedName(id: string): string {
  return checked(id, /^[#@][1-9]\d*$/, 'a # or @ and a number above zero');
}

function real(value: number): string {
  if (!Number.isFinite(value)) refuse(`${value} cannot be written: a real must be finite.`);
  const [digits = '', exponent] = (Object.is(value, -0) ? '-0' : String(value)).split('e');
  return `${digits}${digits.includes('.') ? '' : '.'}${exponent ? `E${exponent}` : ''}`;
}

function percentEncoded(text: string, unsafe: RegExp): string {
  return text.toWellFormed().replace(unsafe, (character) => encodeURIComponent(character));
}

export function writeValue(value: Value, place: ValueContext): string {
  if (value === null) return '$';
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number') return real(value);
  if (typeof value === 'string') {
    const encoded = encodeString(value);
    if (encoded.length <= MAX_STRING_BYTES) return encoded;
    refuse(`A string may hold ${MAX_STRING_BYTES} bytes, and one has ${encoded.length}. Shorten it.`);
  }
  if (Array.isArray(value)) return `(${value.map((member) => writeValue(member, place)).join(',')})`;
  if ('ref' in value) return numberedName(value.ref);
  if ('constant' in value)
    return checked(value.constant, /^[#@][A-Z_][A-Z0-9_]*$/, 'a # or @ and a name in capitals');
  if ('enum' in value) return `.${checked(value.enum, /^[A-Z_][A-Z0-9_]*$/, 'a name in capitals')}.`;
  if ('binary' in value)
    return `"${checked(value.binary, /^[0-3][0-9A-F]*$/, 'a digit 0 to 3 and hexadecimal digits')}"`;
  if ('number' in value)
    return checked(value.number, /^[+-]?\d+(\.\d*(E[+-]?\d+)?)?$/, 'an integer or a real');
  if ('uri' in value) {
    if (place === 'record') refuse(`<${value.uri}> cannot be a parameter. Bind it in the REFERENCE section.`);
    return `<${percentEncoded(value.uri, /[^\w.~:/?#[\]@!$&'()*+,;=%-]/gu)}>`;
  }
  if (place === 'anchor') refuse('An anchor or a tag cannot hold * or a typed value. Give the plain value.');
  return 'derived' in value ? '*' : `${keyword(value.type)}(${writeValue(value.value, place)})`;
}

function record({ type, parameters }: Entity): string {
  return keyword(type) + writeValue(parameters, 'record');
}

export function writeHeaderEntity(entity: Entity): string {
  const [name, lines, ...rest] = entity.parameters;
  if (entity.type === 'SCHEMA_POPULATION' && Array.isArray(name) && name.length > 3 && lines === undefined)
    return `SCHEMA_POPULATION((\n${name.map((entry) => writeValue(entry, 'record')).join(',\n')}));`;
  if (entity.type !== '!SCRIPT' || name === undefined || !Array.isArray(lines) || rest.length > 0) {
    return `${record(entity)};`;
  }
  // A line of the file per line of the script keeps git's diffs readable.
  return `!SCRIPT(${writeValue(name, 'record')},(\n${lines.map((line) => writeValue(line, 'record')).join(',\n')}));`;
}

export function writeAnchor({ name, item, tags }: Anchor): string {
  checked(name, /\D/, 'an anchor name that is not all digits');
  const written = Object.entries(tags).map(
    ([tag, value]) =>
      `{${checked(tag, /^[A-Za-z_]\w*$/, 'a tag name of letters, digits and _')}:${writeValue(value, 'anchor')}}`,
  );
  return `<${percentEncoded(name, /[^\w.~:/?@!$&'()*+,;=-]/gu)}>=${writeValue(item, 'anchor')}${written.join('')};`;
}

export function writeReference({ id, item, tags }: Reference): string {
  if (!is(item, 'uri') || Object.keys(tags).length > 0) {
    refuse(`The reference ${id} must be a URI without tags. Put values and tags on an anchor.`);
  }
  return `${numberedName(id)}=${writeValue(item, 'anchor')};`;
}

function writeInstance(instance: Instance): string {
  const id = checked(numberedName(instance.id), /^#/, 'an instance name, which starts with #');
  if (!('parts' in instance)) return `${id}=${record(instance)};`;
  if (instance.parts.length === 0) refuse(`The complex instance ${id} has no parts. Give it one at least.`);
  return `${id}=(${instance.parts.map(record).join('')});`;
}

export function requireUniqueNames({ anchors, references }: Interface, instances: Instance[] = []): void {
  const seen = new Set<string>();
  const names = [
    ...anchors.map(({ name }) => `<${name}>`),
    ...[...references, ...instances].map(({ id }) => `#${id.slice(1)}`),
  ];
  for (const name of names) {
    if (seen.has(name)) refuse(`${name} is defined twice. Rename one.`);
    seen.add(name);
  }
}

/** A whole file, at the lowest implementation level that fits it. */
export function writeFile(file: ExchangeStructure): string {
  requireUniqueNames(
    file,
    file.data.flatMap(({ instances }) => instances),
  );
  if (file.data.length > 1 && file.data.some(({ parameters }) => parameters.length !== 2)) {
    refuse("Each of several DATA sections needs the parameters ('name',('SCHEMA')).");
  }
  const sections = file.data.flatMap(({ parameters, instances }) => [
    `DATA${parameters.length > 0 ? writeValue(parameters, 'record') : ''};`,
    ...instances.map(writeInstance),
    'ENDSEC;',
  ]);
  return writeInterface(file) + [...sections, FILE_END].join('\n');
}

export const FILE_END = 'END-ISO-10303-21;\n';

/** Writes all that comes before the first DATA section. */
export function writeInterface(file: Interface): string {
  const optional = (name: string, lines: string[]): string =>
    lines.length > 0 ? `${name};\n${lines.join('\n')}\nENDSEC;\n` : '';
  return [
    'ISO-10303-21;\n',
    optional('HEADER', withLevel(file.header, levelToWrite(file)).map(writeHeaderEntity)),
    optional('ANCHOR', file.anchors.map(writeAnchor)),
    optional('REFERENCE', file.references.map(writeReference)),
  ].join('');
}
