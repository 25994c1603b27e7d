/** Populations, digests and signatures. */
import { X509Certificate } from 'node:crypto';
import * as locking from '../operations/lock.ts';
import * as surveying from '../operations/population.ts';
import * as signing from '../operations/sign.ts';
import type { Resolver } from '../resolve/resolver.ts';
import * as certificates from '../signature/certificates.ts';
import type { Address } from './addresses.ts';
import { type Check, flag, listOf, matching, optional, requireArguments, shape, text } from './arguments.ts';
import { checkedUri, type OptionsOf, type ResultOf } from './operation.ts';

export const trust: Check = listOf(
  matching('a certificate from readCertificates', (value) => value instanceof X509Certificate),
);
const pem = matching('PEM text', (value) => typeof value === 'string' || Buffer.isBuffer(value));

/**
 * Lists a file and all the files that its links and its SCHEMA_POPULATION lead to, however indirectly.
 *
 * @example
 * const { files, diagnostics } = await population(resolver, 'job.stp');
 */
export async function population(
  resolver: Resolver,
  model: Address,
  options: OptionsOf<typeof surveying.population> = {},
): ResultOf<typeof surveying.population> {
  const uri = checkedUri('population', resolver, model, options, { trust, withUses: flag });
  return surveying.population(resolver, uri, options);
}

/**
 * Checks every link, stamp, digest and signature of a population. It runs no linker: `Sandbox.audit` does.
 *
 * @example
 * const { ok, diagnostics } = await audit(resolver, 'job.stp');
 */
export async function audit(
  resolver: Resolver,
  model: Address,
  options: OptionsOf<typeof surveying.audit> = {},
): ResultOf<typeof surveying.audit> {
  const uri = checkedUri('audit', resolver, model, options, { trust });
  return surveying.audit(resolver, uri, options);
}

/**
 * Gives a file with the stamp and digest of every other file of its population in its header. It writes
 * nothing.
 *
 * @example
 * const { content } = await lock(resolver, 'job.stp');
 * if (content) await fs.writeFile('job.locked.stp', content.chunks());
 */
export async function lock(
  resolver: Resolver,
  model: Address,
  options: OptionsOf<typeof locking.lock> = {},
): ResultOf<typeof locking.lock> {
  const uri = checkedUri('lock', resolver, model, options, { dropSignatures: flag });
  return locking.lock(resolver, uri, options);
}

/**
 * Gives a file with a signature appended, which covers any earlier ones or, with `dropSignatures`, replaces
 * them. It writes nothing.
 *
 * @example
 * const key = await fs.readFile('key.pem', 'utf8');
 * const signed = await sign(resolver, 'job.stp', { key, certificates: await fs.readFile('chain.pem', 'utf8') });
 * await fs.writeFile('job.signed.stp', signed.chunks());
 */
export async function sign(
  resolver: Resolver,
  model: Address,
  signer: signing.Signer,
  options: OptionsOf<typeof signing.sign, 3> = {},
): Promise<signing.Signed> {
  const uri = checkedUri('sign', resolver, model, options, { dropSignatures: flag });
  requireArguments('sign', {
    signer: [signer, shape({ key: pem, passphrase: optional(text), certificates: text })],
  });
  return signing.sign(resolver, uri, signer, options);
}

/**
 * Reads every certificate in PEM text. `place` names the text in messages.
 *
 * @example
 * const trust = readCertificates(await fs.readFile('roots.pem', 'utf8'), 'roots.pem');
 * console.log(await audit(resolver, 'job.stp', { trust }));
 */
export function readCertificates(pemText: string, place?: string): X509Certificate[] {
  requireArguments('readCertificates', { pem: [pemText, text], place: [place, optional(text)] });
  return certificates.readCertificates(pemText, place);
}
