/** Whether one certificate may stand in a chain. The rules are those of `openssl cms -verify -auth_level 2`. */
import type { X509Certificate } from 'node:crypto';
import { BitString, ObjectIdentifier } from 'asn1js';
import { BasicConstraints, Certificate, ExtKeyUsage, RSASSAPSSParams } from 'pkijs';
import { DIGESTS, RSA_PSS } from './algorithms.ts';
import { subjectOf } from './certificates.ts';

const BASIC_CONSTRAINTS = '2.5.29.19';
const KEY_USAGE = '2.5.29.15';
const EXTENDED_KEY_USAGE = '2.5.29.37';
const OTHER_NAMES = '2.5.29.17';
const NAME_CONSTRAINTS = '2.5.29.30';
const NETSCAPE_TYPE = '2.16.840.1.113730.1.1';
/** A certificate may not be used if it has a critical extension that is not among these. */
const KNOWN = new Set([BASIC_CONSTRAINTS, KEY_USAGE, EXTENDED_KEY_USAGE, OTHER_NAMES, NETSCAPE_TYPE]);

/** The purpose under which CMS signatures are made, whether or not they travel by mail. */
const EMAIL_PROTECTION = '1.3.6.1.5.5.7.3.4';
const SIGNATURE_OR_COMMITMENT = 0xc0;
const CLIENT_OR_MAIL = 0xa0;

/** Each of these least sizes gives 112 bits of security. */
const LEAST_MODULUS_BITS = 2048;
const LEAST_CURVE_BITS = 224;
const STRONG_SIGNATURES = [
  /^1\.2\.840\.113549\.1\.1\.1[1-6]$/, // RSA with SHA-2
  /^1\.2\.840\.10045\.4\.3\.[1-4]$/, // ECDSA with SHA-2
  /^2\.16\.840\.1\.101\.3\.4\.3\.([1-9]|1[0-6])$/, // DSA with SHA-2; DSA, ECDSA and RSA with SHA-3
  /^1\.3\.101\.11[23]$/, // Ed25519 and Ed448
];

export interface Position {
  /** Whether the certificate made the signature, as opposed to issuing another certificate. */
  signs: boolean;
  /** The user vouches for it, so it does not matter how its issuer signed it. */
  isRoot: boolean;
}

/** A sentence that says why the certificate is unfit, if it is. */
export function whyUnfit(certificate: X509Certificate, { signs, isRoot }: Position): string | undefined {
  const parsed = parse(certificate);
  const unfitReason =
    restriction(parsed) ??
    wrongPurpose(parsed, signs) ??
    weakKey(certificate, parsed) ??
    (isRoot ? undefined : weakDigest(parsed));
  return unfitReason && `The certificate of ${subjectOf(certificate)} ${unfitReason}.`;
}

export function mayIssue(issuer: X509Certificate, issuersBelow: number): boolean {
  const constraints = extension(parse(issuer), BASIC_CONSTRAINTS)?.parsedValue;
  if (!issuer.ca || !(constraints instanceof BasicConstraints)) return false;
  return typeof constraints.pathLenConstraint !== 'number' || issuersBelow <= constraints.pathLenConstraint;
}

function parse({ raw }: X509Certificate): Certificate {
  return Certificate.fromBER(Uint8Array.from(raw));
}

function extension({ extensions }: Certificate, id: string): { parsedValue?: unknown } | undefined {
  return extensions?.find(({ extnID }) => extnID === id);
}

function restriction({ extensions = [] }: Certificate): string | undefined {
  const unchecked = extensions.find(
    ({ extnID, critical }) => extnID === NAME_CONSTRAINTS || (critical && !KNOWN.has(extnID)),
  );
  return unchecked && `is restricted by the extension ${unchecked.extnID}, which is not checked here`;
}

function wrongPurpose(certificate: Certificate, signs: boolean): string | undefined {
  const forbids = (id: string, allows: (value: unknown) => boolean): boolean => {
    const found = extension(certificate, id);
    return found !== undefined && !allows(found.parsedValue);
  };
  const hasBit = (bits: number) => (value: unknown) =>
    value instanceof BitString && ((value.valueBlock.valueHexView[0] ?? 0) & bits) !== 0;
  const hasMail = (value: unknown): boolean =>
    value instanceof ExtKeyUsage && value.keyPurposes.includes(EMAIL_PROTECTION);
  if (forbids(EXTENDED_KEY_USAGE, hasMail))
    return 'is for other purposes: its extended key usage lacks emailProtection';
  if (signs && forbids(KEY_USAGE, hasBit(SIGNATURE_OR_COMMITMENT)))
    return 'is for other purposes: its key usage lacks digitalSignature';
  if (signs && forbids(NETSCAPE_TYPE, hasBit(CLIENT_OR_MAIL)))
    return 'is for other purposes: its Netscape type lacks email';
  return undefined;
}

function weakKey(certificate: X509Certificate, { subjectPublicKeyInfo }: Certificate): string | undefined {
  const { asymmetricKeyType, asymmetricKeyDetails } = certificate.publicKey;
  const isCurve = asymmetricKeyType === 'ec';
  if (isCurve && !(subjectPublicKeyInfo.algorithm.algorithmParams instanceof ObjectIdentifier))
    return 'has a key on a curve that it does not name';
  const [bits, least] = isCurve
    ? [certificate.toLegacyObject().bits ?? 0, LEAST_CURVE_BITS]
    : [asymmetricKeyDetails?.modulusLength, LEAST_MODULUS_BITS];
  return bits !== undefined && bits < least
    ? `has a key of ${bits} bits, and ${least} are needed`
    : undefined;
}

function weakDigest({ signatureAlgorithm }: Certificate): string | undefined {
  const { algorithmId, algorithmParams: schema } = signatureAlgorithm;
  const isStrong =
    algorithmId === RSA_PSS
      ? (DIGESTS.get(new RSASSAPSSParams({ schema }).hashAlgorithm.algorithmId) ?? 'sha1') !== 'sha1'
      : STRONG_SIGNATURES.some((pattern) => pattern.test(algorithmId));
  return isStrong ? undefined : 'was issued with MD5, SHA-1 or another digest that is not known to be safe';
}
