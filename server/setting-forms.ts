/** The forms of the settings that both the command line and the library check. */
import { isIP } from 'node:net';

export function isProxy(text: string): boolean {
  const [, address = '', bits = '1'] = /^([^/]*)(?:\/([1-9]\d*))?$/.exec(text) ?? [];
  return (
    ['loopback', 'linklocal', 'uniquelocal'].includes(text) ||
    (isIP(address) > 0 && Number(bits) <= (isIP(address) === 4 ? 32 : 128))
  );
}

export function isDatabaseUrl(text: string): boolean {
  // A URL for a Unix socket has a user and no host, which the URL parser refuses.
  return /^postgres(ql)?:\/\//.test(text) && URL.canParse(text.replace('@/', '@host/'));
}

export function isBucketUrl(text: string): boolean {
  return /^https?:\/\/[^/@]+\/[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]\/?$/.test(text) && URL.canParse(text);
}
