/** Detached CMS signatures (RFC 5652). pkijs reads and writes the structure; Node's crypto, which streams, does the rest. */
import {
  constants,
  createHash,
  createPublicKey,
  createVerify,
  type KeyObject,
  sign,
  X509Certificate,
} from 'node:crypto';
import { Null, ObjectIdentifier, OctetString, UTCTime } from 'asn1js';
import {
  AlgorithmIdentifier,
  Attribute,
  Certificate,
  ContentInfo,
  EncapsulatedContentInfo,
  IssuerAndSerialNumber,
  PublicKeyInfo,
  RSASSAPSSParams,
  SignedAndUnsignedAttributes,
  SignedData,
  SignerInfo,
} from 'pkijs';
import type { Content } from '../content/content.ts';
import { DIGESTS, RSA_PSS, SHA256 } from './algorithms.ts';
import { feedSignedText } from './signed-text.ts';

const DATA = '1.2.840.113549.1.7.1';
const SIGNED_DATA = '1.2.840.113549.1.7.2';
const CONTENT_TYPE = '1.2.840.113549.1.9.3';
const MESSAGE_DIGEST = '1.2.840.113549.1.9.4';
const SIGNING_TIME = '1.2.840.113549.1.9.5';
const RSA = '1.2.840.113549.1.1.1';
const ECDSA_WITH_SHA256 = '1.2.840.10045.4.3.2';
const SUBJECT_KEY_IDENTIFIER = '2.5.29.14';
/** Signed attributes are stored under an implicit tag, but signed as the SET OF that they are. */
const SET_OF = 0x31;

export type Verdict =
  | { state: 'invalid' | 'unsupported'; why: string }
  | { state: 'intact'; signer: X509Certificate; carried: X509Certificate[]; digest: string };

/** One verdict per signer. A signer's certificate is looked for among those carried, then in `known`. */
export async function verifyCms(
  der: Buffer,
  text: Content,
  end: number,
  known: X509Certificate[],
  mostSigners: number,
): Promise<Verdict[]> {
  let signed: SignedData;
  let carried: X509Certificate[];
  try {
    signed = new SignedData({ schema: ContentInfo.fromBER(Uint8Array.from(der)).content });
    carried = (signed.certificates ?? []).flatMap((each) =>
      each instanceof Certificate ? [new X509Certificate(Buffer.from(each.toSchema().toBER()))] : [],
    );
  } catch {
    return [{ state: 'invalid', why: 'it is not CMS' }];
  }
  // A signature that carries its own content would verify whatever the file says.
  if (signed.encapContentInfo.eContent || signed.signerInfos.length === 0)
    return [{ state: 'invalid', why: 'it is not a detached signature' }];
  if (signed.signerInfos.length > mostSigners)
    return [{ state: 'unsupported', why: 'it has more signers than the limit signatures allows' }];
  const verdicts: Verdict[] = [];
  for (const info of signed.signerInfos) {
    const signer = [...carried, ...known].find((certificate) => identifies(info, certificate));
    const digest = DIGESTS.get(info.digestAlgorithm.algorithmId);
    if (!signer) verdicts.push({ state: 'unsupported', why: "it lacks its signer's certificate" });
    else if (!digest || !/^(rsa|ec)/.test(signer.publicKey.asymmetricKeyType ?? ''))
      verdicts.push({ state: 'unsupported', why: 'it is neither RSA nor ECDSA with SHA' });
    else if (await holds(info, signer.publicKey, digest, text, end))
      verdicts.push({ state: 'intact', signer, carried, digest });
    else verdicts.push({ state: 'invalid', why: 'it does not match the text before it' });
  }
  return verdicts;
}

function identifies({ sid }: SignerInfo, { raw }: X509Certificate): boolean {
  const { issuer, serialNumber, extensions } = Certificate.fromBER(Uint8Array.from(raw));
  if (sid instanceof IssuerAndSerialNumber)
    return sid.issuer.isEqual(issuer) && sid.serialNumber.isEqual(serialNumber);
  const own = extensions?.find(({ extnID }) => extnID === SUBJECT_KEY_IDENTIFIER)?.parsedValue?.valueBlock
    ?.valueHexView;
  return own !== undefined && Buffer.from(own).equals(sid.valueBlock?.valueHexView ?? Buffer.alloc(0));
}

async function holds(
  info: SignerInfo,
  key: KeyObject,
  digest: string,
  text: Content,
  end: number,
): Promise<boolean> {
  const verifier = createVerify(digest);
  if (info.signedAttrs) {
    const stated = (type: string): Attribute['values'] =>
      info.signedAttrs?.attributes.filter((each) => each.type === type).flatMap(({ values }) => values) ?? [];
    const [[claimed, rival], [type]] = [stated(MESSAGE_DIGEST), stated(CONTENT_TYPE)];
    const actual = (await feedSignedText(text, end, createHash(digest))).digest();
    if (!(claimed instanceof OctetString) || rival || !actual.equals(claimed.valueBlock.valueHexView))
      return false;
    if (!(type instanceof ObjectIdentifier) || type.getValue() !== DATA) return false;
    verifier.update(asSet(info.signedAttrs.encodedValue));
  } else {
    await feedSignedText(text, end, verifier);
  }
  try {
    const { algorithmId, algorithmParams: schema } = info.signatureAlgorithm;
    const padding = algorithmId === RSA_PSS && {
      key: boundToPss(key, info.signatureAlgorithm),
      padding: constants.RSA_PKCS1_PSS_PADDING,
      saltLength: new RSASSAPSSParams({ schema }).saltLength,
    };
    return verifier.verify({ key, ...padding }, info.signature.valueBlock.valueHexView);
  } catch {
    return false;
  }
}

/** PSS may mask with another digest than it signs with. Node takes that digest only from a key's own parameters. */
function boundToPss(key: KeyObject, algorithm: AlgorithmIdentifier): KeyObject {
  if (key.asymmetricKeyDetails?.mgf1HashAlgorithm) return key;
  const { subjectPublicKey } = PublicKeyInfo.fromBER(
    Uint8Array.from(key.export({ type: 'spki', format: 'der' })),
  );
  const bound = new PublicKeyInfo({ algorithm, subjectPublicKey }).toSchema().toBER();
  return createPublicKey({ key: Buffer.from(bound), type: 'spki', format: 'der' });
}

function asSet(attributes: ArrayBuffer): Buffer {
  return Buffer.concat([Buffer.of(SET_OF), Buffer.from(attributes, 1)]);
}

/** `chain` starts with the key's own certificate. The key is RSA or ECDSA. */
export async function signCms(
  text: Content,
  end: number,
  key: KeyObject,
  chain: X509Certificate[],
): Promise<Buffer> {
  const certificates = chain.map(({ raw }) => Certificate.fromBER(Uint8Array.from(raw)));
  const { issuer, serialNumber } = certificates[0] as Certificate;
  const digest = (await feedSignedText(text, end, createHash('sha256'))).digest();
  // The attributes are in the order of their encodings, as DER asks of a set.
  const signedAttrs = new SignedAndUnsignedAttributes({
    type: 0,
    attributes: [
      new Attribute({ type: CONTENT_TYPE, values: [new ObjectIdentifier({ value: DATA })] }),
      new Attribute({ type: SIGNING_TIME, values: [new UTCTime({ valueDate: new Date() })] }),
      new Attribute({ type: MESSAGE_DIGEST, values: [new OctetString({ valueHex: digest })] }),
    ],
  });
  const digestAlgorithm = new AlgorithmIdentifier({ algorithmId: SHA256 });
  const signer = new SignerInfo({
    version: 1,
    sid: new IssuerAndSerialNumber({ issuer, serialNumber }),
    digestAlgorithm,
    signedAttrs,
    signatureAlgorithm: new AlgorithmIdentifier(
      key.asymmetricKeyType === 'rsa'
        ? { algorithmId: RSA, algorithmParams: new Null() }
        : { algorithmId: ECDSA_WITH_SHA256 },
    ),
    signature: new OctetString({ valueHex: sign('sha256', asSet(signedAttrs.toSchema().toBER()), key) }),
  });
  const signed = new SignedData({
    version: 1,
    digestAlgorithms: [digestAlgorithm],
    encapContentInfo: new EncapsulatedContentInfo({ eContentType: DATA }),
    certificates,
    signerInfos: [signer],
  });
  return Buffer.from(
    new ContentInfo({ contentType: SIGNED_DATA, content: signed.toSchema() }).toSchema().toBER(),
  );
}
