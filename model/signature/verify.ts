import type { X509Certificate } from 'node:crypto';
import type { Content } from '../content/content.ts';
import { type Limits, raiseLimit } from '../limits.ts';
import { error, type Fault, warning } from '../p21/diagnostics.ts';
import type { SignatureSection } from '../p21/trailer.ts';
import { subjectOf } from './certificates.ts';

export type SignatureState = 'trusted' | 'untrusted' | 'invalid' | 'unsupported' | 'none';

export interface SignatureReport {
  /** The worst state among the file's signatures. */
  state: SignatureState;
  /** The subjects who made the signatures that are intact. */
  signers: string[];
  faults: Fault[];
}

const WORST_FIRST: SignatureState[] = ['invalid', 'unsupported', 'untrusted', 'trusted'];
/** A further signature would not help, since a file has the worst state of all. */
const REPLACE = 'replace the signatures with anchorage sign --drop-signatures.';

/** An `untrusted` signature shows that the text is intact, but not who signed it. Once there are roots, that is an error. */
export async function verifySignatures(
  text: Content,
  sections: SignatureSection[],
  roots: X509Certificate[],
  limits: Limits,
): Promise<SignatureReport> {
  const last = sections.at(-1);
  if (!last) return { state: 'none', signers: [], faults: [] };
  // These modules are loaded on demand, because they are large and few files are signed.
  const [{ verifyCms }, { chainOf, isCurrent }] = [await import('./cms.ts'), await import('./chain.ts')];
  const [states, signers, faults] = [new Set<SignatureState>(), [] as string[], [] as Fault[]];
  const doubt = roots.length > 0 ? error : warning;
  let allowance = limits.signatures;
  for (const { start, text: base64 } of sections) {
    const report = (state: SignatureState, fault: typeof error, code: string, message: string): void => {
      states.add(state);
      faults.push(fault(code, message, start));
    };
    if (allowance <= 0) {
      report(
        'unsupported',
        error,
        'limit',
        `The file has more than ${limits.signatures} signatures. ${raiseLimit('signatures')}`,
      );
      break;
    }
    // Forms from before the standard, such as PEM-armoured PKCS #7, do not say which bytes they cover.
    const verdicts = /^[A-Za-z0-9+/]+=*$/.test(base64)
      ? await verifyCms(Buffer.from(base64, 'base64'), text, start, roots, allowance)
      : [{ state: 'unsupported', why: "it is not in the standard's form" } as const];
    allowance -= verdicts.length;
    for (const verdict of verdicts) {
      if (verdict.state !== 'intact') {
        const invalid = verdict.state === 'invalid';
        const message = `This signature ${invalid ? 'is invalid' : 'cannot be checked'}: ${verdict.why}. Restore the file, or ${REPLACE}`;
        report(verdict.state, invalid ? error : doubt, `signature-${verdict.state}`, message);
        continue;
      }
      const signer = subjectOf(verdict.signer);
      const { path, reachesRoot, unfitReason } = chainOf(verdict.signer, verdict.carried, roots);
      const lapsed = path.find((certificate) => !isCurrent(certificate));
      signers.push(signer);
      if (lapsed) {
        const message = `The certificate of ${subjectOf(lapsed)} is valid only from ${lapsed.validFrom} to ${lapsed.validTo}. Renew it, and ${REPLACE}`;
        report('untrusted', doubt, 'signature-expired', message);
      } else if (unfitReason) {
        report(
          'untrusted',
          doubt,
          'signature-untrusted',
          `${unfitReason} Get another certificate, and ${REPLACE}`,
        );
      } else if (!reachesRoot) {
        report(
          'untrusted',
          doubt,
          'signature-untrusted',
          `The text is intact, but no trust root vouches for ${signer}. If you trust the issuer, name it with --trust.`,
        );
      } else if (verdict.digest === 'sha1') {
        report(
          'untrusted',
          doubt,
          'signature-untrusted',
          `${signer} signed with SHA-1, which can be forged. To have SHA-256, ${REPLACE}`,
        );
      } else states.add('trusted');
    }
  }
  const unsigned = await textAfter(text, last.end);
  if (unsigned !== undefined)
    faults.push(
      error('unsigned-text', 'This text follows the last signature, so it is unsigned. Remove it.', unsigned),
    );
  return { state: WORST_FIRST.find((state) => states.has(state)) ?? 'none', signers, faults };
}

/** The offset of the first byte that is neither a space nor a control character. */
async function textAfter(text: Content, start: number): Promise<number | undefined> {
  let position = start;
  for await (const chunk of text.chunks(start)) {
    const found = chunk.findIndex((byte) => byte > 0x20 && byte !== 0x7f);
    if (found >= 0) return position + found;
    position += chunk.length;
  }
  return undefined;
}
