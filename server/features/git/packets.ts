/** The few things that the server says in git's own protocol. See gitprotocol-pack(5). */
import { printable } from '../../../model/printable.ts';
import type { Push } from './push-request.ts';

const FLUSH = Buffer.from('0000');
const [DATA_BAND, MESSAGE_BAND] = [1, 2];
/** What fits a packet on either kind of side band. */
const BAND_BYTES = 990;

function packet(...parts: (Buffer | string)[]): Buffer {
  const payload = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.from((payload.length + 4).toString(16).padStart(4, '0')), payload]);
}

function onBand(band: number, bytes: Buffer): Buffer[] {
  return Array.from({ length: Math.ceil(bytes.length / BAND_BYTES) }, (_, at) =>
    packet(Buffer.of(band), bytes.subarray(at * BAND_BYTES, (at + 1) * BAND_BYTES)),
  );
}

/** The answer that refuses a whole push. Git would not show its user the text of an HTTP error. */
export function refusalOf({ updates, capabilities }: Push, reason: string): Buffer {
  const hasBands = capabilities.includes('side-band-64k');
  const said = printable(reason);
  const report = Buffer.concat([
    packet('unpack ok\n'),
    ...[...updates.keys()].map((ref) => packet(`ng ${ref} ${hasBands ? 'refused' : said}\n`)),
    FLUSH,
  ]);
  if (!hasBands) return report;
  return Buffer.concat([
    ...onBand(MESSAGE_BAND, Buffer.from(`${said}\n`)),
    ...onBand(DATA_BAND, report),
    FLUSH,
  ]);
}

/**
 * Adds SHA-256 as a second object format to an advertisement of refs. A git that uses it then sends its push,
 * and can be told why that is refused and what to do. Otherwise it would give up without asking.
 */
export function invitingSha256(advertisement: Buffer): Buffer {
  const firstRef = /(?<=^[0-9a-f]{4}# service=git-receive-pack\n0000)[0-9a-f]{4}([^\n]*\n)/;
  const patched = advertisement.toString('latin1').replace(firstRef, (_, line: string) => {
    const offer = line
      .replace(' object-format=sha1', '$& object-format=sha256')
      // Such a git also stumbles over the line that stands in for the refs of an empty repository. A mention
      // of an object that nobody has serves as well, and changes nothing.
      .replace(/^0{40} capabilities\^\{\}/, `${'f'.repeat(40)} .have`);
    return packet(Buffer.from(offer, 'latin1')).toString('latin1');
  });
  return Buffer.from(patched, 'latin1');
}
