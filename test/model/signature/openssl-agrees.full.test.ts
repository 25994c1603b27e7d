import { expect, test } from 'vitest';
import { audit, readCertificates } from '../../../model/index.ts';
import { authority, CA } from '../../support/certificates.ts';
import { resolver } from '../../support/exports.ts';
import { model } from '../../support/folder.ts';

const FILE = model({ data: "#1=PART('M8');" });
const RSA = { key: 'rsa:2048' };
const PSS = '-keyopt rsa_padding_mode:pss';
const curve = (name) => ({ key: `ec -pkeyopt ec_paramgen_curve:${name}` });
const leaf = (extensions) => ({ signer: { extensions } });
const ca = (extensions) => ({ extensions: `${CA.extensions}\n${extensions}` });

/** OpenSSL signs under a root and an issuer. Gives its verdict on that signature, and ours. */
async function verdicts({ root = {}, issuer = {}, signer = {}, signing = '' }) {
  const { issue, openssl, write, uri } = authority();
  const { certificates } = issue('root', { ...CA, ...root });
  issue('issuer', { by: 'root', ...CA, ...issuer });
  issue('signer', { by: 'issuer', ...signer });
  write({ covered: FILE.replaceAll('\n', '') });
  const der = openssl(
    `cms -sign -binary -in covered -signer signer.pem -inkey signer.key -certfile issuer.pem -outform DER ${signing}`.trim(),
  );
  const section = `SIGNATURE;\n${der.toString('base64')}\nENDSEC;\n`;
  write({ der, 'signed.stp': FILE + section, 'changed.stp': FILE.replace('M8', 'M9') + section });
  let theirs = 'trusted';
  try {
    openssl('cms -verify -auth_level 2 -binary -inform DER -in der -content covered -CAfile root.pem');
  } catch {
    theirs = 'untrusted';
  }
  const check = (name) => audit(resolver(), uri(name), { trust: readCertificates(certificates) });
  const { files, diagnostics } = await check('signed.stp');
  expect((await check('changed.stp')).files[0].signature).toBe('invalid');
  return { theirs, ours: files[0].signature, said: diagnostics.map(({ message }) => message).join() };
}

test.each([
  [leaf('extendedKeyUsage=serverAuth,clientAuth'), /CN=signer .*emailProtection/],
  [leaf('extendedKeyUsage=codeSigning'), /emailProtection/],
  [leaf('extendedKeyUsage=anyExtendedKeyUsage'), /emailProtection/],
  [leaf('keyUsage=keyEncipherment'), /digitalSignature/],
  [leaf('nsCertType=server'), /Netscape/],
  [leaf('1.2.3.4=critical,ASN1:NULL'), /extension 1\.2\.3\.4/],
  [{ issuer: ca('extendedKeyUsage=serverAuth') }, /CN=issuer .*emailProtection/],
  [{ root: ca('extendedKeyUsage=serverAuth') }, /CN=root .*emailProtection/],
  [{ issuer: ca('keyUsage=digitalSignature') }, /no trust root/],
  [{ root: ca('keyUsage=cRLSign') }, /no trust root/],
  [{ signer: { key: 'rsa:512' } }, /CN=signer .*512 bits/],
  [{ issuer: { key: 'rsa:1024' } }, /CN=issuer .*1024 bits/],
  [{ root: { key: 'rsa:1024' } }, /CN=root .*1024 bits/],
  [{ signer: curve('P-192') }, /192 bits/],
  [{ issuer: curve('P-256 -pkeyopt ec_param_enc:explicit') }, /CN=issuer .*curve/],
  [{ issuer: RSA, signer: { flags: '-md5' } }, /CN=signer .*MD5/],
  [{ issuer: { flags: '-sha1' } }, /CN=issuer .*SHA-1/],
  [{ issuer: RSA, signer: { flags: '-sha1 -sigopt rsa_padding_mode:pss' } }, /CN=signer .*SHA-1/],
])('neither OpenSSL nor we trust %j', async (chain, cause) => {
  expect(await verdicts(chain)).toEqual({
    theirs: 'untrusted',
    ours: 'untrusted',
    said: expect.stringMatching(cause),
  });
});

test.each([
  leaf('extendedKeyUsage=critical,serverAuth,emailProtection'),
  leaf('keyUsage=critical,nonRepudiation'),
  leaf('nsCertType=email'),
  { issuer: ca('extendedKeyUsage=emailProtection\nkeyUsage=keyCertSign') },
  { root: { flags: '-sha1' } },
  { root: { key: 'ed25519' }, issuer: curve('P-384'), signer: curve('P-224') },
  { issuer: RSA, signer: { flags: '-sha384 -sigopt rsa_padding_mode:pss' } },
  { issuer: RSA, signer: { flags: '-sha3-256' } },
  { signer: RSA, signing: `${PSS} -keyopt rsa_mgf1_md:sha1` },
  { signer: RSA, signing: `-md sha512 ${PSS} -keyopt rsa_mgf1_md:sha256 -keyopt rsa_pss_saltlen:0` },
  { signer: { key: 'rsa-pss' }, signing: `${PSS} -keyopt rsa_mgf1_md:sha1` },
])('both OpenSSL and we trust %j', async (chain) => {
  expect(await verdicts(chain)).toEqual({ theirs: 'trusted', ours: 'trusted', said: '' });
});
