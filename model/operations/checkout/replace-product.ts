/** Puts a part or sub-assembly, as a CAD system saved it, in the place of the model's own. */
import { Failure } from '../../failure.ts';
import { ownItems } from '../../product/brep.ts';
import { cardsOf } from '../../product/identity/inventory.ts';
import { type Match, matchCards } from '../../product/identity/match.ts';
import { isNameless } from '../../product/identity/match-products.ts';
import { isIdentity } from '../../product/motion.ts';
import { occurrenceMatrix } from '../../product/placement.ts';
import type { Product } from '../../product/products.ts';
import { mainOf } from '../../product/products.ts';
import type { Revision } from '../../resolve/revision.ts';
import { lastSegment } from '../../sources/address.ts';
import type { Merged } from '../merge/merge-revisions.ts';
import type { Subject } from '../merge/subjects.ts';
import { keepOccurrences, keepUsedElsewhere } from './outside-uses.ts';
import { pieceOf } from './piece.ts';
import { Replacement } from './replacement.ts';
import { keepProtocol, keepWhatWasNotSaved } from './unsaved.ts';

export function topOf({ products, model }: Revision): Product {
  const [top, rival] = products.filter(({ parents }) => parents.size === 0);
  if (top && !rival) return top;
  throw new Failure(
    'wrong-piece',
    `${model.root.uri} has ${top ? 'several products at its top' : 'no product'}. Save one part or assembly as a STEP file.`,
  );
}

/** The two tops are the same product, whatever their names. */
export function matchProductPieces(before: Revision, after: Revision): Match {
  const [olds, news] = [cardsOf(before), cardsOf(after)];
  for (const [{ products }, { name }] of [
    [olds, topOf(before)],
    [news, topOf(after)],
  ] as const)
    for (const card of products) if (card.name === name) card.uuid = 'top';
  return matchCards(olds, news);
}

export function replaceProduct(
  whole: Revision,
  subject: Subject,
  saved: Revision,
  tolerance: number | undefined,
): Merged {
  const old = subject.product as Product;
  const file = old.occurrences.length === 0 ? unwrapped(saved) : saved;
  const top = topOf(file);
  const other = whole.products.find(({ title, id }) => title === top.title && id === top.id);
  if (other && top.title !== old.title && !isNameless(top))
    throw new Failure(
      'wrong-piece',
      `${saved.model.root.uri} holds ${top.title}, which is <${other.name}> and not <${old.name}>. Check it in there, or give it another name.`,
    );

  const piece = pieceOf(whole, subject.head);
  const match = matchProductPieces(piece.revision, file);
  const replacement = new Replacement(whole, piece, file, match, tolerance);
  const byName = new Map(whole.products.map((product) => [product.name, product]));
  const stem = lastSegment(saved.model.root.uri).replace(/\.\w+$/, '');
  for (const now of file.products) {
    const earlier = byName.get(match.pairs.get(now.name) ?? '');
    if (!earlier) continue;
    // A CAD system that has lost the name makes one up, or takes that of the file.
    if ((isNameless(now) || now.title === stem) && now.title !== earlier.title)
      replacement.edit.changed.delete(mainOf(earlier).product);
    replacement.succeed(mainOf(earlier).formation, replacement.edit.nodeFor(mainOf(now).formation));
    keepOccurrences(replacement, whole, piece.revision, earlier, now);
  }
  keepUsedElsewhere(replacement, whole, piece.revision);
  keepProtocol(replacement, whole, old, file);
  keepWhatWasNotSaved(replacement, piece.revision, file);
  return replacement.finish();
}

/** Some systems save a part as an assembly that holds only that part, where it is. */
export function unwrapped(file: Revision): Revision {
  const { graph } = file.model;
  const top = topOf(file);
  const [only, second] = top.occurrences;
  const isWrapper =
    only && !second && ownItems(graph, top).length === 0 && isIdentity(occurrenceMatrix(graph, only.usage));
  return isWrapper ? unwrapped(pieceOf(file, mainOf(only.product).node).revision) : file;
}
