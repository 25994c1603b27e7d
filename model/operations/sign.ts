import { createPrivateKey, type KeyObject, type X509Certificate } from 'node:crypto';
import type { Content } from '../content/content.ts';
import { spool } from '../content/spool.ts';
import { Failure, messageOf } from '../failure.ts';
import { describeFinding } from '../p21/diagnostics.ts';
import { editInterface } from '../p21/edit.ts';
import { level, schemas, withLevel } from '../p21/header.ts';
import { PORTABLE_LEVEL } from '../p21/levels.ts';
import { isBuilding } from '../product/building.ts';
import { requireEditable, unsignedText } from '../resolve/editable.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { readCertificates, subjectOf } from '../signature/certificates.ts';

export interface Signer {
  /** The private key, as PEM text. */
  key: string;
  passphrase?: string | undefined;
  /** PEM text: the key's certificate, and those of the issuers below the root. */
  certificates: string;
}

export interface Signed {
  signer: string;
  /** Why no audit will trust the signature, if the signer's certificate already shows that. */
  warning?: string;
  chunks(): AsyncIterable<Buffer>;
}

/** The file with a signature appended, which covers any earlier ones, or with `dropSignatures` replaces them. */
export async function sign(
  resolver: Resolver,
  uri: string,
  signer: Signer,
  { dropSignatures }: { dropSignatures?: boolean | undefined } = {},
): Promise<Signed> {
  const key = privateKeyOf(signer);
  const all = readCertificates(signer.certificates, 'The certificate file');
  const own = all.find((certificate) => certificate.checkPrivateKey(key));
  if (!own)
    throw new Failure(
      'bad-key',
      'No certificate in the file belongs to this key. Give the pair that was issued together.',
    );
  const [{ signCms }, { isCurrent }, { whyUnfit }] = [
    await import('../signature/cms.ts'),
    await import('../signature/chain.ts'),
    await import('../signature/fitness.ts'),
  ];
  if (!isCurrent(own))
    throw new Failure(
      'bad-certificate',
      `The certificate is valid only from ${own.validFrom} to ${own.validTo}. Renew it.`,
    );

  const file = await requireEditable(resolver, uri);
  const { signatures, findings } = await file.data();
  // A reader stops at such text, and would never see the signature.
  const stray = findings.find(
    ({ code }) => code === 'trailing-text' || (code === 'signature-form' && !dropSignatures),
  );
  if (stray) throw new Failure('unreadable', `${file.uri}, ${describeFinding(stray)}`);
  const { header } = file.interface;
  // IFC is bound to Edition 2, so it keeps its level and has its signatures in comments.
  const commented = isBuilding(schemas({ header }));
  const isFirst = dropSignatures || signatures.length === 0;
  const kept = dropSignatures ? await unsignedText(file, true) : file.text;
  const text: Content =
    isFirst && !commented && level({ header }) < PORTABLE_LEVEL
      ? await spool(editInterface(kept, file.interface, { header: withLevel(header, PORTABLE_LEVEL) }))
      : kept;
  const size = text.size as number;
  const chain: X509Certificate[] = [own, ...all.filter((certificate) => certificate !== own)];
  const lines = (await signCms(text, size, key, chain)).toString('base64').match(/.{1,76}/g) ?? [];
  const tail = (await text.read(Math.max(size - 256, 0), size)).toString('latin1');
  const section = ['SIGNATURE;', ...lines, 'ENDSEC;'];
  const appended = [
    ...(tail.endsWith('\n') ? [] : ['']),
    ...(commented ? ['/*', ...section, '*/'] : section),
    '',
  ].join(tail.includes('\r\n') ? '\r\n' : '\n');
  const unfitReason = whyUnfit(own, { signs: true, isRoot: own.checkIssued(own) });
  return {
    signer: subjectOf(own),
    ...(unfitReason && { warning: `${unfitReason} No audit will trust this signature.` }),
    async *chunks() {
      yield* text.chunks();
      yield Buffer.from(appended);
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
