import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { collect } from '../content/content.ts';
import { Failure } from '../failure.ts';
import { raiseLimit } from '../limits.ts';
import { type Diagnostic, wholeFileWarning } from '../p21/diagnostics.ts';
import { editInterface } from '../p21/edit.ts';
import { scriptEntries, withScript } from '../p21/script-header.ts';
import { percentDecoded } from '../p21/tokens.ts';
import type { Entity } from '../p21/value.ts';
import { requireEditable, unsignedText } from '../resolve/editable.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { declaredFunctions } from '../script/functions.ts';
import { lastSegment, relativeAddress } from '../sources/address.ts';
import { MASTERS } from '../sources/source.ts';

export interface EmbedOptions {
  /** Names the script and pins its digest, instead of copying it in. */
  reference?: boolean | undefined;
  dropSignatures?: boolean | undefined;
}

/** The file at `uri` with a script in its header. Every other byte stays. */
export async function embed(
  resolver: Resolver,
  uri: string,
  scriptUri: string,
  options: EmbedOptions = {},
): Promise<{ name: string; diagnostics: Diagnostic[]; chunks: AsyncIterable<Buffer> }> {
  const file = await requireEditable(resolver, uri);
  const { scriptSourceBytes } = resolver.limits;
  const stored = await resolver.stored(scriptUri);
  if (MASTERS.includes(lastSegment(stored.uri)))
    throw new Failure('not-a-script', `${scriptUri} is a model. Name a JavaScript file.`);
  const bytes = await collect(stored.content.chunks(0, scriptSourceBytes + 1));
  if (bytes.length > scriptSourceBytes)
    throw new Failure(
      'limit',
      `${scriptUri} has more than ${scriptSourceBytes} bytes. ${raiseLimit('scriptSourceBytes')}`,
    );
  if (!isUtf8(bytes)) throw new Failure('not-utf-8', `${scriptUri} is not UTF-8. Save it so.`);
  const address = relativeAddress(scriptUri, file.uri);
  const script = options.reference
    ? { name: address, address, digest: createHash('sha256').update(bytes).digest('base64') }
    : { name: lastSegment(scriptUri), source: bytes.toString() };
  // A copy takes the place of a reference to the same file name, and the other way round.
  const isOtherForm = (entity: Entity): boolean =>
    scriptEntries([entity]).some(
      (old) =>
        'address' in old !== 'address' in script &&
        old.name !== script.name &&
        percentDecoded(old.name.replace(/.*\//s, '')) === lastSegment(scriptUri),
    );
  const header = withScript(
    file.interface.header.filter((entity) => !isOtherForm(entity)),
    script,
  );
  return {
    name: script.name,
    diagnostics: await declaredFunctions([{ name: script.name, source: bytes.toString() }]).then(
      () => [],
      ({ code, message }: Failure) => [wholeFileWarning(scriptUri, code, message)],
    ),
    chunks: editInterface(await unsignedText(file, options.dropSignatures), file.interface, { header }),
  };
}
