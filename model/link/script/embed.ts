import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { collect } from '../../content/content.ts';
import { Failure } from '../../failure.ts';
import { raiseLimit } from '../../limits.ts';
import { editInterface } from '../../p21/edit.ts';
import { lastSegment, relativeAddress } from '../address.ts';
import { requireEditable, unsignedText } from '../editable.ts';
import type { Resolver } from '../resolver.ts';
import { withScript } from './header.ts';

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
): Promise<{ name: string; chunks: AsyncIterable<Buffer> }> {
  const file = await requireEditable(resolver, uri);
  const { scriptSourceBytes } = resolver.limits;
  const bytes = await collect((await resolver.stored(scriptUri)).content.chunks(0, scriptSourceBytes + 1));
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
  const header = withScript(file.interface.header, script);
  return {
    name: script.name,
    chunks: editInterface(await unsignedText(file, options.dropSignatures), file.interface, { header }),
  };
}
