/** Leads from an address to the sheets of its model, and to the one that it names. */
import { Failure } from '../../failure.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { NotAsSplit } from '../../scene/tree.ts';
import { lastSegment, withoutFragment } from '../../sources/address.ts';
import { forwardOf, isFragmentName, masterAt } from '../../summary/master.ts';
import { anchorOf } from '../checkout/subject.ts';
import type { Register } from './register.ts';
import type { Sheet } from './sheets.ts';
import { splitRegister } from './split-register.ts';
import { wholeRegister } from './whole-register.ts';

const NAMES_LISTED = 5;

/** `name` is empty if the address means the whole model. */
type Question<Answer> = (register: Register, name: string) => Promise<Answer>;

/** Asks the summaries of a split model's fragments first, and the whole model if they cannot answer. */
export async function askRegister<Answer>(
  resolver: Resolver,
  address: string,
  ask: Question<Answer>,
): Promise<Answer> {
  const { uri, name } = await inItsModel(resolver, withoutFragment(address), anchorOf(address));
  const master = await masterAt(resolver, uri);
  const split = master && (await splitRegister(resolver, master));
  try {
    if (split) return await ask(split, name);
  } catch (error) {
    if (!(error instanceof NotAsSplit)) throw error;
  }
  return ask(await wholeRegister(resolver, uri), name);
}

/** A product's fragment is read as a part of its split model, which knows how often and where it is used. */
async function inItsModel(
  resolver: Resolver,
  uri: string,
  name: string,
): Promise<{ uri: string; name: string }> {
  const file = lastSegment(uri);
  const stem = file.replace(/\.stp$/, '');
  const master = isFragmentName(file) && stem !== file && (await masterAt(resolver, new URL('.', uri).href));
  if (!master || (await forwardOf(resolver, master, stem)) !== `${uri}#${stem}`) return { uri, name };
  const isOccurrence = name !== '' && (await forwardOf(resolver, master, `${stem}.${name}`));
  return { uri: master.uri, name: isOccurrence ? `${stem}.${name}` : name || stem };
}

/** Without a name it is the product that the root offers, or else the model's only top. */
export async function subjectIn(register: Register, name: string): Promise<Sheet> {
  const named = await (name === '' ? offeredIn(register) : register.find(name));
  if (named) return named;
  const tops = await register.tops();
  const top = name === '' && onlyOf(tops);
  if (top) return top;
  const examples = tops.slice(0, NAMES_LISTED).map((each) => `#${each.name}`);
  const remedy =
    tops.length > 0 ? `Name one, such as ${examples.join(' or ')}.` : 'Give a STEP or an IFC model.';
  throw name === ''
    ? new Failure('no-fragment', `${register.uri} has no single top product or project. ${remedy}`)
    : new Failure('no-anchor', `${register.uri} has no part or object <${name}>. ${remedy}`);
}

/** The product that a root offers as its `shape`, which is also what its release is of. */
export function offeredIn(register: Register): Promise<Sheet | undefined> {
  return register.find('shape');
}

/** Exporters leave unused products beside an assembly, such as its materials. */
function onlyOf(tops: Sheet[]): Sheet | undefined {
  const [only, rival] = tops.length > 1 ? tops.filter(({ components }) => components?.size) : tops;
  return rival ? undefined : only;
}
