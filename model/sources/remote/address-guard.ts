import { type LookupAddress, lookup } from 'node:dns';
import { isIP, type LookupFunction } from 'node:net';
import ipaddr from 'ipaddr.js';
import { Failure } from '../../failure.ts';

export interface Guard {
  /** HOST:PORT pairs that may be fetched although they are not public. */
  allowHosts: string[];
}

export function isPublicAddress(address: string): boolean {
  const parsed = ipaddr.process(address);
  return (
    parsed.range() === 'unicast' && (parsed.kind() === 'ipv4' || parsed.match(ipaddr.parseCIDR('2000::/3')))
  );
}

/**
 * The name look-up for one request. It judges the addresses that the socket will really use, so a name
 * cannot pass with one answer and connect with another.
 */
export function guardedLookup(url: URL, { allowHosts }: Guard): LookupFunction | undefined {
  const host = `${url.hostname}:${portOf(url)}`;
  if (allowHosts.some((allowed) => allowed.toLowerCase() === host)) return undefined;
  const refusal = new Failure(
    'refused',
    `${host} is not a public address. The operator can allow it with --allow-host ${host}.`,
  );
  const literal = bareHost(url);
  if (isIP(literal) && !isPublicAddress(literal)) throw refusal;
  return (name, options, callback) =>
    lookup(name, options, (error, found, family) => {
      const addresses = error
        ? []
        : typeof found === 'string'
          ? [found]
          : found.map(({ address }) => address);
      callback(addresses.every(isPublicAddress) ? error : refusal, found, family);
    });
}

/** The address that a proxy is to connect to, written as in a URL. A name that cannot be judged is not passed on. */
export function judgedAddress(url: URL, guarded: LookupFunction, signal: AbortSignal): Promise<string> {
  if (isIP(bareHost(url))) return Promise.resolve(url.hostname);
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', () => reject(new Error(`${url.hostname} was not looked up in time`)));
    guarded(url.hostname, { all: true }, (error, found) => {
      if (error) {
        if (!(error instanceof Failure))
          error.message += `; with --allow-host ${url.hostname}:${portOf(url)} the proxy looks the name up`;
        return reject(error);
      }
      // Not every proxy has a route for IPv6.
      const addresses = found as LookupAddress[];
      resolve(addresses.find(({ family }) => family === 4)?.address ?? `[${addresses[0]?.address}]`);
    });
  });
}

/** The host of a URL, without the brackets around an IPv6 address. */
export function bareHost({ hostname }: URL): string {
  return hostname.replace(/^\[|\]$/g, '');
}

export function portOf({ port, protocol }: URL): number {
  return Number(port || (protocol === 'https:' ? 443 : 80));
}
