import { lookup } from 'node:dns';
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
  const host = `${url.hostname}:${url.port || (url.protocol === 'https:' ? 443 : 80)}`;
  if (allowHosts.some((allowed) => allowed.toLowerCase() === host)) return undefined;
  const refusal = new Failure(
    'refused',
    `${host} is not a public address. The operator can allow it with --allow-host ${host}.`,
  );
  const literal = url.hostname.replace(/^\[|\]$/g, '');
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
