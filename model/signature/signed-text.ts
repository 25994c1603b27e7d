import type { Content } from '../content/content.ts';

/** Feeds a hash or a verifier with what a signature covers: all before it, without control characters. */
export async function feedSignedText<Sink extends { update(bytes: Buffer): unknown }>(
  text: Content,
  end: number,
  sink: Sink,
): Promise<Sink> {
  for await (const chunk of text.chunks(0, end)) sink.update(withoutControls(chunk));
  return sink;
}

function withoutControls(bytes: Buffer): Buffer {
  const kept = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] as number;
    if (byte >= 0x20 && byte !== 0x7f) kept[length++] = byte;
  }
  return kept.subarray(0, length);
}
