/** Git's attributes, as gitattributes(5) describes them and `git check-attr` reports them. */
import { canonicalEncoding } from '../p21/strings.ts';
import { gitPattern } from './git-pattern.ts';

/** True for `name`, false for `-name`, the text of `name=text`, and undefined for `!name` or no mention. */
export type AttributeValue = string | boolean | undefined;
type Setting = [name: string, value: AttributeValue];

export interface AttributeFile {
  rules: { matches(path: string[]): boolean; settings: Setting[] }[];
  macros: Map<string, Setting[]>;
}

/** Gives the `.gitattributes` of the folder made of the first segments of a path. */
export type AttributesIn = (depth: number) => Promise<AttributeFile | undefined>;

/** Git passes over a line of this many bytes or more. */
const OVERLONG_LINE = 2048;
const NAME = /^[\w.][\w.-]*$/;
const PATTERN = /^[ \t\r]*(?:"((?:[^"\\]|\\[abfnrtv"\\]|\\[0-3][0-7]{2})*)"|([^ \t\r#][^ \t\r]*))(.*)$/s;
const ESCAPES: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const BUILT_IN = parseAttributes(Buffer.from('[attr]binary -diff -merge -text'));

/** A line that git would pass over, such as one with a negative pattern or an invalid name, is left out. */
export function parseAttributes(bytes: Buffer): AttributeFile {
  const file: AttributeFile = { rules: [], macros: new Map() };
  const text = bytes.toString('latin1').replace(/^\xef\xbb\xbf/, '');
  for (const line of text.split(/\r?\n/).map((whole) => whole.split('\0', 1)[0] as string)) {
    const parts = line.length < OVERLONG_LINE && PATTERN.exec(line);
    if (!parts) continue;
    const [, quoted = '', pattern = unquoted(quoted), rest = ''] = parts;
    const settings = (rest.match(/[^ \t\r]+/g) ?? []).map(settingOf);
    if (pattern.startsWith('!') || !settings.every(([name]) => NAME.test(name))) continue;
    const macro = /^\[attr\](?=.)[ \t\r\n]*([^ \t\r\n]*)/s.exec(pattern)?.[1];
    if (macro === undefined) file.rules.push({ matches: gitPattern(pattern), settings });
    else file.macros.set(macro, settings);
  }
  return file;
}

function unquoted(text: string): string {
  return text.replace(/\\(\d{3}|.)/g, (_, code: string) =>
    code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : (ESCAPES[code] ?? code),
  );
}

function settingOf(word: string): Setting {
  const [, sign, name = '', text] = /^([-!]?)([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
  if (sign) return [name, sign === '-' ? false : undefined];
  return [name, text === undefined ? true : Buffer.from(text, 'latin1').toString()];
}

/** A file's attributes. Deeper files and later lines win, and a clone's `info/attributes` wins over all. */
export async function gitAttributes(
  path: string[],
  attributesIn: AttributesIn,
  info?: AttributeFile,
): Promise<Map<string, AttributeValue>> {
  const files = await Promise.all(path.map((_, depth) => attributesIn(depth)));
  const names = path.map((name) => Buffer.from(name).toString('latin1'));
  const settingsIn = (file: AttributeFile | undefined, depth: number): Setting[] => {
    const below = names.slice(depth);
    return file?.rules.filter(({ matches }) => matches(below)).flatMap(({ settings }) => settings) ?? [];
  };
  const pending = [...files.flatMap(settingsIn), ...settingsIn(info, 0)];
  const values = new Map<string, AttributeValue>();
  for (let setting = pending.pop(); setting; setting = pending.pop()) {
    const [name, value] = setting;
    if (values.has(name)) continue;
    values.set(name, value);
    // Only the files at the top may define macros.
    const macro = info?.macros.get(name) ?? files[0]?.macros.get(name) ?? BUILT_IN.macros.get(name);
    if (macro && value === true) pending.push(...macro);
  }
  return values;
}

/** With an unknown label the reader guesses, and its warning says so. */
export function encodingIn(attributes: Map<string, AttributeValue>): string | undefined {
  const label = attributes.get('encoding');
  try {
    return typeof label === 'string' ? canonicalEncoding(label) : undefined;
  } catch {
    return undefined;
  }
}
