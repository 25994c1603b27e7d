import { X509Certificate } from 'node:crypto';
import { Failure, messageOf } from '../failure.ts';

/** Every certificate in PEM text. `place` is for messages. */
export function readCertificates(pem: string, place = 'The text'): X509Certificate[] {
  const blocks = pem.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g);
  if (!blocks)
    throw new Failure(
      'bad-certificate',
      `${place} holds no PEM certificate. Convert it with openssl x509 -inform DER.`,
    );
  try {
    return blocks.map((block) => new X509Certificate(block));
  } catch (error) {
    throw new Failure(
      'bad-certificate',
      `${place} holds a damaged certificate (${messageOf(error)}). Copy it again.`,
    );
  }
}

export function subjectOf({ subject }: X509Certificate): string {
  return subject?.replaceAll('\n', ', ') ?? 'a certificate without a subject';
}
