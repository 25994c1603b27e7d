import { type Content, rangedContent } from '../content/content.ts';
import { Failure } from '../failure.ts';
import { describeFinding, isError } from '../p21/diagnostics.ts';
import { outermost } from '../sources/archive-source.ts';
import type { Fragment } from './fragment.ts';
import type { Resolver } from './resolver.ts';

/** A file that can be changed where it is: stored as plain text, and without an error. */
export async function requireEditable(resolver: Resolver, uri: string): Promise<Fragment> {
  const file = await resolver.open(uri);
  if (file.xml)
    throw new Failure(
      'not-plain',
      `${file.uri} is XML, which is not changed in place. Convert it to Part 21, and back afterwards.`,
    );
  if (outermost(file.uri) !== file.uri || file.text !== (await resolver.stored(uri)).content)
    throw new Failure(
      'not-plain',
      `${file.uri} is compressed, in an archive or in UTF-16. Unpack it, or save it as UTF-8, first.`,
    );
  const damage = (await file.data()).findings.find(isError);
  if (damage) throw new Failure('unreadable', `${file.uri}, ${describeFinding(damage)}`);
  return file;
}

/** The text to edit. Any edit voids a file's signatures, so they must be given up knowingly. */
export async function unsignedText(file: Fragment, dropSignatures: boolean | undefined): Promise<Content> {
  const [first] = (await file.data()).signatures;
  if (!first) return file.text;
  if (dropSignatures) return rangedContent(first.start, file.text.read);
  throw new Failure(
    'signed',
    `${file.uri} is signed, and this change would void its signatures. Give them up (--drop-signatures, or dropSignatures in the API), and sign it again.`,
  );
}
