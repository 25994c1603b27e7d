/** Builds a path from a signer to a trust root, from the certificates in hand alone. Nothing is fetched, so revocation is not seen. */
import type { X509Certificate } from 'node:crypto';
import { mayIssue, whyUnfit } from './fitness.ts';

const LONGEST_PATH = 8;
const MOST_CARRIED = 32;

export interface Chain {
  /** The signer first. If no path leads to a root, the signer alone. */
  path: X509Certificate[];
  reachesRoot: boolean;
  /** Why one of the certificates is unfit, if one is. */
  unfitReason: string | undefined;
}

/** Of several paths, one whose certificates are all fit is preferred, and then one that is valid now. */
export function chainOf(
  signer: X509Certificate,
  carried: X509Certificate[],
  roots: X509Certificate[],
): Chain {
  const isRoot = ({ raw }: X509Certificate): boolean => roots.some((root) => root.raw.equals(raw));
  const whyUnfitHere = (certificate: X509Certificate): string | undefined =>
    whyUnfit(certificate, { signs: certificate === signer, isRoot: isRoot(certificate) });
  const issuers = [...roots, ...carried.slice(0, MOST_CARRIED)];
  const search = (isUsable: (issuer: X509Certificate) => boolean): X509Certificate[] | undefined => {
    const seen = new Set([signer.fingerprint256]);
    const paths = [[signer]];
    for (const path of paths) {
      const last = path.at(-1) as X509Certificate;
      if (isRoot(last)) return path;
      for (const issuer of path.length < LONGEST_PATH ? issuers : []) {
        if (
          seen.has(issuer.fingerprint256) ||
          !last.checkIssued(issuer) ||
          !mayIssue(issuer, path.length - 1) ||
          !last.verify(issuer.publicKey) ||
          !isUsable(issuer)
        )
          continue;
        seen.add(issuer.fingerprint256);
        paths.push([...path, issuer]);
      }
    }
    return undefined;
  };
  const found =
    search((issuer) => isCurrent(issuer) && !whyUnfitHere(issuer)) ??
    search((issuer) => !whyUnfitHere(issuer)) ??
    search(() => true);
  const path = found ?? [signer];
  return { path, reachesRoot: found !== undefined, unfitReason: path.map(whyUnfitHere).find(Boolean) };
}

export function isCurrent({ validFrom, validTo }: X509Certificate): boolean {
  return Date.parse(validFrom) <= Date.now() && Date.now() <= Date.parse(validTo);
}
