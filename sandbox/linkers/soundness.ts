import { Failure } from '../../model/failure.ts';
import { percentDecoded } from '../../model/p21/tokens.ts';
import { type Interface, is, type Value } from '../../model/p21/value.ts';
import type { Resolver } from '../../model/resolve/resolver.ts';
import { endOf, isInstanceEnd } from '../../model/resolve/trace.ts';

/** These reasons make a link broken for everyone. A private file or a host that is down does not. */
const WRONG = ['no-anchor', 'no-instance', 'loop', 'wrong-kind'];

/** Throws if a reference of a link file that is not written yet would be broken. Its addresses are absolute, except those within itself. */
export async function requireSoundLinks(
  resolver: Resolver,
  { anchors, references }: Interface,
): Promise<void> {
  const items = new Map<string, Value>([
    ...anchors.map(({ name, item }): [string, Value] => [`<${name}>`, item]),
    ...references.map(({ id, item }): [string, Value] => [id, item]),
  ]);
  const keyOf = (item: Value): string =>
    is(item, 'ref')
      ? item.ref
      : is(item, 'uri') && item.uri.startsWith('#')
        ? `<${percentDecoded(item.uri.slice(1))}>`
        : '';

  async function faultOf(id: string): Promise<string | undefined> {
    let item: Value = { ref: id };
    for (const passed = new Set<string>(); items.has(keyOf(item)); item = items.get(keyOf(item)) as Value) {
      if (passed.has(keyOf(item))) return 'It leads back to itself.';
      passed.add(keyOf(item));
    }
    if (!is(item, 'uri') || !URL.canParse(item.uri)) return undefined;
    const end = await endOf(resolver, item, undefined);
    if ('reason' in end) return WRONG.includes(end.reason) ? end.message : undefined;
    // The draft's named references take either kind.
    if (/^.\d+$/.test(id) && isInstanceEnd(end) !== id.startsWith('#'))
      return `${item.uri} is ${isInstanceEnd(end) ? 'no value' : 'no instance'}.`;
    return undefined;
  }

  for (const { id } of references) {
    const fault = await faultOf(id);
    if (fault) throw new Failure('invalid-change', `The linker leaves ${id} broken. ${fault}`);
  }
}
