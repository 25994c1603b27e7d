import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { collect } from '../../../model/content/content.ts';
import { audit, readCertificates, sign } from '../../../model/index.ts';
import { authority, CA } from '../../support/certificates.ts';
import { AS1, resolver } from '../../support/exports.ts';
import { model } from '../../support/folder.ts';
import { anchorage } from '../../support/programs.ts';

const { issue, openssl, write, uri, text, path } = authority();
const root = issue('root', CA);
const signers = { rsa: issue('rsa', { by: 'root', key: 'rsa:2048' }), ec: issue('ec', { by: 'root' }) };
const FILE = model({ anchors: '<a>=#1;', data: "#1=PART('M8');" });
const covered = (bytes) => Buffer.from(bytes).filter((byte) => byte >= 0x20);

async function signed(bytes, ...by) {
  let result = bytes;
  for (const signer of by) {
    write({ 'unsigned.stp': result });
    result = String(await collect((await sign(resolver(), uri('unsigned.stp'), signer)).chunks()));
  }
  return result;
}

function signedByOpenSsl(name, flags = '', file = FILE) {
  write({ 'covered.bin': covered(file) });
  const der = openssl(
    `cms -sign -binary -in covered.bin -signer ${name}.pem -inkey ${name}.key -outform DER ${flags}`.trim(),
  );
  return `${file}SIGNATURE;\n${der.toString('base64')}\nENDSEC;\n`;
}

async function verdict(bytes, trusted = root.certificates) {
  write({ 'signed.stp': bytes });
  const { ok, files, diagnostics } = await audit(resolver(), uri('signed.stp'), {
    trust: trusted ? readCertificates(trusted) : [],
  });
  return [ok, files[0].signature, ...diagnostics.map(({ code }) => code)];
}

test('OpenSSL verifies each of our signatures, and so do we', async () => {
  const twice = await signed(AS1, signers.rsa, signers.ec);
  const sections = [...twice.matchAll(/SIGNATURE;([^;]+)ENDSEC;/g)];
  expect(sections).toHaveLength(2);
  for (const { index, 1: base64 } of sections) {
    write({ 'covered.bin': covered(twice.slice(0, index)), 'signature.der': Buffer.from(base64, 'base64') });
    const verified = openssl(
      'cms -verify -binary -inform DER -in signature.der -content covered.bin -CAfile root.pem',
    );
    expect(verified.length).toBe(covered(twice.slice(0, index)).length);
  }
  expect(await verdict(twice)).toEqual([true, 'trusted']);
  expect(twice.startsWith(AS1.replace("'2;1'", "'4;2'"))).toBe(true);
});

test.each([
  ['rsa', ''],
  ['rsa', '-keyopt rsa_padding_mode:pss'],
  ['rsa', '-noattr'],
  ['rsa', '-signer ec.pem -inkey ec.key'],
  ['ec', '-md sha512'],
  ['ec', '-keyid'],
])("we verify OpenSSL's signature by %s with %j, and notice a changed byte", async (name, flags) => {
  const file = signedByOpenSsl(name, flags);
  expect(await verdict(file)).toEqual([true, 'trusted']);
  expect((await verdict(file.replace('M8', 'M9'))).slice(0, 3)).toEqual([
    false,
    'invalid',
    'signature-invalid',
  ]);
});

test('line ends do not matter, and text after the last signature is unsigned', async () => {
  const file = await signed(FILE, signers.ec);
  expect(await verdict(file.replaceAll('\n', '\r\n'))).toEqual([true, 'trusted']);
  expect(await verdict(`${file}/* approved */\n`)).toEqual([false, 'trusted', 'unsigned-text']);
  expect(await verdict(`${file}#2=PART('M9');\n`)).toEqual([
    false,
    'trusted',
    'trailing-text',
    'unsigned-text',
  ]);
});

test('trust follows the chain of issuers, and what each may do', async () => {
  const under = (name, by, ...issuers) => {
    const { key, certificates } = issue(name, by);
    return { key, certificates: issuers.map((issuer) => text(`${issuer}.pem`)).join('') + certificates };
  };
  issue('plant', { by: 'root', extensions: 'basicConstraints=critical,CA:TRUE,pathlen:0' });
  issue('cell', { by: 'plant', ...CA });
  const untrusted = [false, 'untrusted', 'signature-untrusted'];
  expect(await verdict(await signed(FILE, under('ann', { by: 'plant' }, 'plant')))).toEqual([
    true,
    'trusted',
  ]);
  expect(await verdict(await signed(FILE, under('deep', { by: 'cell' }, 'plant', 'cell')))).toEqual(
    untrusted,
  );
  expect(await verdict(await signed(FILE, under('by-a-leaf', { by: 'ec' }, 'ec')))).toEqual(untrusted);
  expect(
    await verdict(await signed(FILE, under('cipher', { by: 'root', extensions: 'keyUsage=keyAgreement' }))),
  ).toEqual(untrusted);
  expect(await verdict(signedByOpenSsl('rsa', '-md sha1'))).toEqual(untrusted);

  // A root of the same name, with another key.
  const rival = authority();
  rival.issue('root', CA);
  const forged = await signed(FILE, rival.issue('ec', { by: 'root' }));
  expect([await verdict(forged), await verdict(forged, '')]).toEqual([
    untrusted,
    [true, 'untrusted', 'signature-untrusted'],
  ]);
});

test('an expired certificate is reported, and cannot sign', async () => {
  const old = issue('old', { by: 'root', days: -1 });
  expect(await verdict(signedByOpenSsl('old'))).toEqual([false, 'untrusted', 'signature-expired']);
  await expect(signed(FILE, old)).rejects.toMatchObject({ code: 'bad-certificate' });
  await expect(signed(FILE, { ...signers.rsa, key: signers.ec.key })).rejects.toMatchObject({
    code: 'bad-key',
  });
});

test('lock, sign and audit work from the command line', async () => {
  write({ 'part.stp': FILE, 'top.stp': model({ references: '#1=<part.stp#a>;' }) });
  openssl('pkey -in ec.key -aes128 -passout pass:word -out locked.key');
  const code = async (line, env?) => (await anchorage(path, line.split(' '), env)).code;
  const signing = 'sign top.stp --key locked.key --cert ec.pem';
  expect([
    await code('lock top.stp'),
    await code(signing),
    await code(signing, { ANCHORAGE_KEY_PASSPHRASE: 'word' }),
  ]).toEqual([0, 1, 0]);
  const { stdout } = await anchorage(path, 'audit top.stp --trust root.pem --json'.split(' '));
  expect(JSON.parse(stdout).files).toMatchObject([
    { signature: 'trusted', signers: ['CN=ec'] },
    { digest: 'match' },
  ]);
  write({ 'part.stp': `${readFileSync(join(path, 'part.stp'))} ` });
  expect(await code('audit top.stp --trust root.pem')).toBe(1);
});

test('an expired signature is replaced as its message advises', async () => {
  issue('lapsed', { by: 'root', days: -1 });
  write({ 'renew.stp': signedByOpenSsl('lapsed') });
  const run = (line) => anchorage(path, line.split(' '));
  expect((await run('audit renew.stp --trust root.pem')).stdout).toContain('sign --drop-signatures');
  await run('sign renew.stp --key ec.key --cert ec.pem --drop-signatures');
  expect(await verdict(text('renew.stp'))).toEqual([true, 'trusted']);
  expect(text('renew.stp').split('SIGNATURE;')).toEqual([FILE, expect.any(String)]);
});

test('signing with an unfit certificate warns', async () => {
  issue('web', { by: 'root', extensions: 'extendedKeyUsage=serverAuth' });
  write({ 'web.stp': FILE });
  const { stdout } = await anchorage(path, 'sign web.stp --key web.key --cert web.pem'.split(' '));
  expect(stdout).toMatch(/^warning: .*emailProtection.*\nSigned/);
});

test('IFC keeps its level, and has its signatures in comments that OpenSSL verifies', async () => {
  const ifc = FILE.replace(/FILE_SCHEMA.*?;/, "FILE_SCHEMA(('IFC4'));")
    .replace(/ANCHOR;.*?ENDSEC;\s*/s, '')
    .replace(/'4;\d'/, "'2;1'");
  const twice = await signed(ifc, signers.rsa, signers.ec);
  const comment = /\/\*\nSIGNATURE;([^;]+)ENDSEC;\n\*\/\n/g;
  expect(twice.replace(comment, '')).toBe(ifc);
  const lengths = [...twice.matchAll(comment)].map(({ index, 1: base64 }) => {
    write({ 'covered.bin': covered(twice.slice(0, index)), 'signature.der': Buffer.from(base64, 'base64') });
    return openssl('cms -verify -inform DER -in signature.der -content covered.bin -CAfile root.pem').length;
  });
  expect(lengths).toEqual([covered(ifc).length, expect.any(Number)]);
  expect(await verdict(twice)).toEqual([true, 'trusted']);
  const { chunks } = await sign(resolver(), uri('signed.stp'), signers.ec, { dropSignatures: true });
  expect(String(await collect(chunks())).replace(comment, '<signature>')).toBe(`${ifc}<signature>`);
});

test('a file that was signed at level 4;1 takes a further signature as it is', async () => {
  const low = FILE.replace(/'4;\d'/, "'4;1'");
  const twice = await signed(signedByOpenSsl('rsa', '', low), signers.ec);
  expect([twice.startsWith(low), await verdict(twice)]).toEqual([true, [true, 'trusted']]);
});
