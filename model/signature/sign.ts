import { createPrivateKey, type KeyObject, type X509Certificate } from 'node:crypto';
import type { Content } from '../content/content.ts';
import { spool } from '../content/spool.ts';
import { Failure, messageOf } from '../failure.ts';
import { requireEditable } from '../link/editable.ts';
import type { Resolver } from '../link/resolver.ts';
import { describeFinding } from '../p21/diagnostics.ts';
import { editInterface } from '../p21/edit.ts';
import { level, withLevel } from '../p21/header.ts';
import { readCertificates, subjectOf } from './certificates.ts';

export interface Signer {
  /** PEM text. */
  key: string;
  passphrase?: string | undefined;
  /** PEM text: the key's certificate, and those of the issuers below the root. */
  certificates: string;
}

/** The lowest level that has signatures. */
const SIGNED_LEVEL = '4;1';

/** The file with a signature appended, which covers any earlier ones. A first signature raises the level if it must. */
export async function sign(
  resolver: Resolver,
  uri: string,
  signer: Signer,
): Promise<{ signer: string; chunks(): AsyncIterable<Buffer> }> {
  const key = privateKeyOf(signer);
  const all = readCertificates(signer.certificates, 'The certificate file');
  const own = all.find((certificate) => certificate.checkPrivateKey(key));
  if (!own)
    throw new Failure(
      'bad-key',
      'No certificate in the file belongs to this key. Give the pair that was issued together.',
    );
  const [{ signCms }, { isCurrent }] = [await import('./cms.ts'), await import('./chain.ts')];
  if (!isCurrent(own))
    throw new Failure(
      'bad-certificate',
      `The certificate is valid only from ${own.validFrom} to ${own.validTo}. Renew it.`,
    );

  const file = await requireEditable(resolver, uri);
  const { signatures, findings } = await file.data();
  // A reader stops at such text, and would never see the signature.
  const stray = findings.find(({ code }) => code === 'trailing-text' || code === 'signature-form');
  if (stray) throw new Failure('unreadable', `${file.uri}, ${describeFinding(stray)}`);
  const { header } = file.interface;
  const raises = signatures.length === 0 && level({ header }) < SIGNED_LEVEL;
  const text: Content = raises
    ? await spool(editInterface(file.text, file.interface, { header: withLevel(header, SIGNED_LEVEL) }))
    : file.text;
  const size = text.size as number;
  const chain: X509Certificate[] = [own, ...all.filter((certificate) => certificate !== own)];
  const lines = (await signCms(text, size, key, chain)).toString('base64').match(/.{1,76}/g) ?? [];
  const tail = (await text.read(Math.max(size - 256, 0), size)).toString('latin1');
  const section = [...(tail.endsWith('\n') ? [] : ['']), 'SIGNATURE;', ...lines, 'ENDSEC;', ''].join(
    tail.includes('\r\n') ? '\r\n' : '\n',
  );
  return {
    signer: subjectOf(own),
    async *chunks() {
      yield* text.chunks();
      yield Buffer.from(section);
    },
  };
}

function privateKeyOf({ key: pem, passphrase }: Signer): KeyObject {
  let key: KeyObject;
  try {
    key = createPrivateKey({ key: pem, passphrase: passphrase ?? '' });
  } catch (error) {
    const remedy = pem.includes('ENCRYPTED')
      ? 'Put its passphrase in ANCHORAGE_KEY_PASSPHRASE.'
      : 'Give a private key in PEM form.';
    throw new Failure('bad-key', `The key cannot be read (${messageOf(error)}). ${remedy}`);
  }
  if (key.asymmetricKeyType === 'rsa' || key.asymmetricKeyType === 'ec') return key;
  throw new Failure('bad-key', `The key is ${key.asymmetricKeyType}. Use an RSA or an ECDSA key.`);
}
