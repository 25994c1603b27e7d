/** Builds a path from a signer to a trust root, from the certificates in hand alone. Nothing is fetched, so revocation is not seen. */
import type { X509Certificate } from 'node:crypto';
import { BasicConstraints, Certificate } from 'pkijs';

const LONGEST_PATH = 8;
const MOST_CARRIED = 32;
const BASIC_CONSTRAINTS = '2.5.29.19';
const KEY_USAGE = '2.5.29.15';
const NAME_CONSTRAINTS = '2.5.29.30';
/** With other names and the purposes of a key. An extension that is critical and not known forbids use. */
const KNOWN = new Set([BASIC_CONSTRAINTS, KEY_USAGE, '2.5.29.17', '2.5.29.37']);
const SIGNATURE_OR_COMMITMENT = 0xc0;

/** The signer first. Of several paths, one that is valid now is preferred. */
export function pathToRoot(
  signer: X509Certificate,
  carried: X509Certificate[],
  roots: X509Certificate[],
): X509Certificate[] | undefined {
  if (!maySign(signer)) return undefined;
  const issuers = [...roots, ...carried.slice(0, MOST_CARRIED)];
  const search = (candidates: X509Certificate[]): X509Certificate[] | undefined => {
    const seen = new Set([signer.fingerprint256]);
    const paths = [[signer]];
    for (const path of paths) {
      const last = path.at(-1) as X509Certificate;
      if (roots.some(({ raw }) => raw.equals(last.raw))) return path;
      for (const issuer of path.length < LONGEST_PATH ? candidates : []) {
        if (
          seen.has(issuer.fingerprint256) ||
          !last.checkIssued(issuer) ||
          !mayIssue(issuer, path.length - 1) ||
          !last.verify(issuer.publicKey)
        )
          continue;
        seen.add(issuer.fingerprint256);
        paths.push([...path, issuer]);
      }
    }
    return undefined;
  };
  return search(issuers.filter(isCurrent)) ?? search(issuers);
}

export function isCurrent({ validFrom, validTo }: X509Certificate): boolean {
  return Date.parse(validFrom) <= Date.now() && Date.now() <= Date.parse(validTo);
}

/** Undefined if one of them restricts the certificate in a way that is not checked here. */
function extensionsOf({ raw }: X509Certificate): Map<string, unknown> | undefined {
  const { extensions = [] } = Certificate.fromBER(Uint8Array.from(raw));
  if (
    extensions.some(({ extnID, critical }) => extnID === NAME_CONSTRAINTS || (critical && !KNOWN.has(extnID)))
  )
    return undefined;
  return new Map(extensions.map(({ extnID, parsedValue }) => [extnID, parsedValue]));
}

function maySign(certificate: X509Certificate): boolean {
  const extensions = extensionsOf(certificate);
  const usage = extensions?.get(KEY_USAGE) as { valueBlock: { valueHexView: Uint8Array } } | undefined;
  return (
    extensions !== undefined &&
    (!usage || ((usage.valueBlock.valueHexView[0] ?? 0) & SIGNATURE_OR_COMMITMENT) !== 0)
  );
}

function mayIssue(issuer: X509Certificate, issuersBelow: number): boolean {
  const constraints = extensionsOf(issuer)?.get(BASIC_CONSTRAINTS);
  if (!issuer.ca || !(constraints instanceof BasicConstraints)) return false;
  return typeof constraints.pathLenConstraint !== 'number' || issuersBelow <= constraints.pathLenConstraint;
}
