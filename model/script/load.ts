import { collect, memoryContent } from '../content/content.ts';
import { Failure } from '../failure.ts';
import { raiseLimit } from '../limits.ts';
import { type Diagnostic, wholeFileError } from '../p21/diagnostics.ts';
import { type ScriptEntry, scriptEntries } from '../p21/script-header.ts';
import type { Fragment } from '../resolve/fragment.ts';
import { digestState } from '../resolve/integrity.ts';
import type { Resolver } from '../resolve/resolver.ts';

export interface Script {
  name: string;
  source: string;
}

/** A file's scripts, in the order in which they run. Throws if one is out of reach or fails its digest. */
export async function loadScripts(resolver: Resolver, file: Fragment): Promise<Script[]> {
  const { scriptSourceBytes } = resolver.limits;
  const scripts: Script[] = [];
  let room = scriptSourceBytes;
  for (const entry of scriptEntries(file.interface.header)) {
    const source = 'source' in entry ? entry.source : await fetched(resolver, file, entry, room);
    room -= Buffer.byteLength(source);
    if (room < 0)
      throw new Failure(
        'limit',
        `The scripts of ${file.uri} have more than ${scriptSourceBytes} bytes. ${raiseLimit('scriptSourceBytes')}`,
      );
    scripts.push({ name: entry.name, source });
  }
  return scripts;
}

/** Why a file's scripts cannot be loaded, if they cannot. */
export async function scriptFaults(resolver: Resolver, file: Fragment): Promise<Diagnostic[]> {
  try {
    await loadScripts(resolver, file);
    return [];
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return [wholeFileError(file.uri, error.code, error.message)];
  }
}

async function fetched(
  resolver: Resolver,
  file: Fragment,
  { address, digest }: Extract<ScriptEntry, { address: string }>,
  room: number,
): Promise<string> {
  const { uri, content } = await resolver.stored(resolver.target(file, address));
  const bytes = await collect(content.chunks(0, room + 1));
  // The digest is taken of the very bytes that will run. One that cannot be read protects nothing.
  if (
    digest !== null &&
    bytes.length <= room &&
    (await digestState(resolver.with(uri, memoryContent(bytes)), uri, digest)) !== 'match'
  )
    throw new Failure(
      'digest-mismatch',
      `${uri} does not match the digest that ${file.uri} pins on it. Restore it, or accept it with anchorage embed --reference.`,
    );
  return bytes.toString();
}
