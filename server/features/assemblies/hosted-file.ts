import { fileUri, parseFileAddress } from '../../hosted/address.ts';
import type { HostedFile, Snapshot } from '../../hosted/snapshot.ts';
import type { Origins } from '../../http/request.ts';

/** The file at an address, if this server hosts it and the caller may read it. */
export async function hostedFileAt(
  { ownOrigins }: Origins,
  snapshot: Snapshot,
  uri: string,
): Promise<HostedFile | undefined> {
  const url = URL.parse(uri);
  const address = url && ownOrigins.includes(url.origin) && parseFileAddress(url.pathname);
  return address ? snapshot.find(address) : undefined;
}

/** Whether the file was asked for by its commit's id, so that it can never change. */
export function isAtCommit({ address, commit }: HostedFile): boolean {
  // A short name such as `a` is a branch, although a commit's id may start with it.
  return address.revision.length >= 7 && commit.startsWith(address.revision);
}

export function uriAt({ origin }: Origins, { address }: HostedFile, revision: string): string {
  return fileUri(origin, { ...address, revision });
}
