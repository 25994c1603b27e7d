/**
 * The standard lets `<#UUID>` name an anchor in some other file, to be found through a registry, and gives
 * no protocol. Here a registry is an address that redirects to the file.
 */
import { isUuid } from '../p21/anchor-names.ts';
import { withoutFragment } from '../sources/address.ts';

export const REGISTRY_PATH = '/api/v1/registry/';

export function isRegistryAddress(address: string): boolean {
  return address.startsWith('#') && isUuid(address.slice(1));
}

/** The part of an address that decides which file it leads to. */
export function filePart(address: string): string {
  return isRegistryAddress(address) ? address : withoutFragment(address);
}

/** The registry is the server that hosts the file, which then looks in that file's repository first, or else `origin`. */
export function registryAddress(
  uuid: string,
  holder: string,
  origin: string | undefined,
): string | undefined {
  const [, host = origin, repository] = /^(https?:\/\/[^/]+)\/([^/]+\/[^/]+)\/at\//.exec(holder) ?? [];
  return host && `${host}${REGISTRY_PATH}${uuid}${repository ? `?near=${repository}` : ''}#${uuid}`;
}
