/**
 * The standard has no way to attach a script, so user-defined header entities do:
 *
 *     !SCRIPT('name',('line',('a long line',' in pieces'),…));
 *     !SCRIPT_REFERENCE('address','digest or $');
 */
import { type Entity, leavesOf, type Value } from './value.ts';

export const SCRIPT = '!SCRIPT';
export const SCRIPT_REFERENCE = '!SCRIPT_REFERENCE';

/** Even if each needs an escape of its own, this many characters fit a string. */
const PIECE = /.{1,2000}/gsu;

export type ScriptEntry = { name: string } & (
  | { source: string }
  | { address: string; digest: string | null }
);

function textsIn(value: Value | undefined): string {
  return leavesOf(value ?? null)
    .filter((leaf) => typeof leaf === 'string')
    .join('');
}

/** Lists the scripts of a header, in the order in which they run. */
export function scriptEntries(header: Entity[]): ScriptEntry[] {
  return header.flatMap(({ type, parameters: [first, second] }): ScriptEntry[] => {
    if (type !== SCRIPT && type !== SCRIPT_REFERENCE) return [];
    const name = textsIn(first);
    if (type === SCRIPT)
      return [{ name, source: (Array.isArray(second) ? second : [second]).map(textsIn).join('\n') }];
    return [{ name, address: name, digest: textsIn(second) || null }];
  });
}

/** A script of the same name is replaced where it stands. */
export function withScript(header: Entity[], script: ScriptEntry): Entity[] {
  const entity = entityOf(script);
  const at = header.findIndex(
    ({ type, parameters }) => (type === SCRIPT || type === SCRIPT_REFERENCE) && parameters[0] === script.name,
  );
  return at < 0 ? [...header, entity] : header.with(at, entity);
}

function entityOf(script: ScriptEntry): Entity {
  if ('address' in script) return { type: SCRIPT_REFERENCE, parameters: [script.address, script.digest] };
  const lines = script.source.split('\n').map((line) => {
    const pieces = line.match(PIECE) ?? [];
    return pieces.length > 1 ? [...pieces] : line;
  });
  return { type: SCRIPT, parameters: [script.name, lines] };
}
