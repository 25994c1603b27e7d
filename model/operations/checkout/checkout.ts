import { noneOnFailure } from '../../failure.ts';
import { description, withDescription, withFileName } from '../../p21/header.ts';
import { assemble, type Model } from '../../resolve/assemble.ts';
import { asOneProject } from '../../resolve/federation.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { revisionOf } from '../../resolve/revision.ts';
import { wholeModelOf } from '../../resolve/whole-model.ts';
import { withoutFragment } from '../../sources/address.ts';
import { resolverOf } from '../../summary/extract.ts';
import { type Flattened, plainFile, plainHeader } from '../flatten.ts';
import { CHECKED_OUT } from '../split/piece.ts';
import { around } from './around.ts';
import { pieceOf } from './piece.ts';
import { anchorOf, subjectNamed } from './subject.ts';

export interface CheckedOut extends Flattened {
  /** The anchor under which to check it in again. */
  name: string;
  title: string;
}

/** The part, sub-assembly, storey or element that `uri` names, as one plain file that opens alone. */
export async function checkout(resolver: Resolver, uri: string): Promise<CheckedOut> {
  const extract = (await around(resolver, uri))?.extract;
  const part = extract && (await assemble(resolverOf(resolver, extract), extract.uri).catch(noneOnFailure));
  return checkoutFrom(
    part ?? (await assemble(resolver, await wholeModelOf(resolver, withoutFragment(uri)))),
    anchorOf(uri),
  );
}

export async function checkoutFrom(read: Model, anchor: string): Promise<CheckedOut> {
  const model = asOneProject(read);
  const whole = await revisionOf(model);
  const { name, title, head, kind } = await subjectNamed(whole, anchor);
  const header = withFileName(plainHeader(model), `${name}.${kind === 'object' ? 'ifc' : 'stp'}`);
  const lines = [
    ...description({ header }).filter((line) => line && !line.startsWith(CHECKED_OUT)),
    CHECKED_OUT + name,
  ];
  const { graph } = pieceOf(whole, head).revision.model;
  return { name, title, diagnostics: model.diagnostics, ...plainFile(graph, withDescription(header, lines)) };
}
