import type { Content } from '../content/content.ts';
import type { SignatureSection } from './trailer.ts';

export type SignatureState = 'untrusted' | 'invalid' | 'unsupported' | 'none';

const WORST_FIRST: SignatureState[] = ['invalid', 'unsupported', 'untrusted'];

/**
 * The worst state among a file's signatures. One that verifies against the certificate it carries is
 * `untrusted`: that shows the text is intact, but not who signed it.
 */
export async function signatureState(text: Content, signatures: SignatureSection[]): Promise<SignatureState> {
  const states = new Set<SignatureState>();
  for (const signature of signatures) states.add(await verify(text, signature));
  return WORST_FIRST.find((state) => states.has(state)) ?? 'none';
}

async function verify(text: Content, { start, text: base64 }: SignatureSection): Promise<SignatureState> {
  // Forms from before the standard, such as PEM-armoured PKCS #7, do not say which bytes they cover.
  if (!/^[A-Za-z0-9+/]+=*$/.test(base64)) return 'unsupported';
  // Loaded on demand: it is large, and few files are signed.
  const { ContentInfo, SignedData } = await import('pkijs');
  const data = await signedBytes(text, start);
  try {
    const signed = new SignedData({
      schema: ContentInfo.fromBER(Uint8Array.from(Buffer.from(base64, 'base64'))).content,
    });
    // A signature that carries its own content would verify whatever the file says.
    if (signed.encapContentInfo.eContent || signed.signerInfos.length === 0) return 'invalid';
    for (const signer of signed.signerInfos.keys()) {
      if (!(await signed.verify({ signer, data }))) return 'invalid';
    }
    return 'untrusted';
  } catch {
    return 'invalid';
  }
}

/** All before the signature, without control characters. */
async function signedBytes(text: Content, end: number): Promise<ArrayBuffer> {
  const kept = new Uint8Array(end);
  let length = 0;
  for await (const chunk of text.chunks(0, end)) {
    for (const byte of chunk) if (byte >= 0x20 && byte !== 0x7f) kept[length++] = byte;
  }
  return kept.buffer.slice(0, length);
}
