/** Which proxy a request goes through, by the variables that curl and git read. */
import { unescape as percentDecoded } from 'node:querystring';
import ipaddr from 'ipaddr.js';
import { bareHost, portOf } from './address-guard.ts';

export interface HttpProxy {
  /** The proxy's address without credentials, so that a message may show it. */
  url: URL;
  /** Headers that are sent to the proxy alone, and never to the host behind it. */
  headers: Record<string, string>;
}

/** A proxy would take these for itself, so they go direct where no list is given. */
const THIS_MACHINE = 'localhost,127.0.0.0/8,::1';

export function proxyFor(url: URL, variables: NodeJS.ProcessEnv = process.env): HttpProxy | undefined {
  const setting = (name: string): string | undefined =>
    variables[name.toLowerCase()]?.trim() || variables[name]?.trim();
  const name = url.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  const address = setting(name);
  const exceptions = (setting('NO_PROXY') || THIS_MACHINE).toLowerCase().split(/[\s,]+/);
  if (!address || exceptions.some((exception) => covers(exception, url))) return undefined;
  const proxy = URL.parse(address.includes('://') ? address : `http://${address}`);
  // The value is not repeated, since it may hold a password.
  if (!proxy || !/^https?:$/.test(proxy.protocol))
    throw new Error(`${name} is not of the form http://HOST:PORT or https://HOST:PORT`);
  const credentials = Buffer.from(percentDecoded(`${proxy.username}:${proxy.password}`)).toString('base64');
  return {
    url: new URL(proxy.origin),
    headers: proxy.username ? { 'proxy-authorization': `Basic ${credentials}` } : {},
  };
}

/** An exception is `*`, a range, or an address or a domain that may have a port. */
function covers(exception: string, url: URL): boolean {
  if (exception === '*') return true;
  const [, bracketed, named, port] = /^(?:\[(.+)\]|([^:]+))(?::(\d+))?$/.exec(exception) ?? [];
  if (port && Number(port) !== portOf(url)) return false;
  const pattern = bracketed ?? named ?? exception;
  const host = bareHost(url).replace(/\.$/, '');
  if (!ipaddr.isValid(host)) return `.${host}`.endsWith(`.${pattern.replace(/^\*?\.|\.$/g, '')}`);
  const address = ipaddr.parse(host);
  const range = pattern.includes('/') ? pattern : `${pattern}/${address.kind() === 'ipv4' ? 32 : 128}`;
  if (!ipaddr.isValidCIDR(range)) return false;
  const [first, bits] = ipaddr.parseCIDR(range);
  return first.kind() === address.kind() && address.match(first, bits);
}
