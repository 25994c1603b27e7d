import { expect, test, vi } from 'vitest';
import { collect } from '../../model/content/content.ts';
import { defaultSource, lock, Resolver, readCertificates, sign } from '../../model/index.ts';
import { authority, CA } from '../support/certificates.ts';
import { folderWith, model } from '../support/folder.ts';
import { ALLOW_BROKEN, hosting, PUBLIC } from '../support/hosting.ts';
import { anchorage } from '../support/programs.ts';
import { staticServer } from '../support/static-server.ts';

const online = () => new Resolver({ source: defaultSource() });

async function signed(text, signer) {
  const { uri } = folderWith({ 'file.stp': text });
  return collect((await sign(online(), uri('file.stp'), signer)).chunks());
}

test('a model on three servers resolves, and scheduled audits catch each kind of harm in turn', async () => {
  const [maker, forger] = [authority(), authority()];
  const root = maker.issue('root', CA);
  forger.issue('root', CA);
  const [genuine, forged] = [maker, forger].map(({ issue }) => issue('supplier', { by: 'root' }));

  const SCREW = model({ anchors: '<screw>=#1;', data: "#1=SCREW('M8');" });
  const standards = await staticServer({ '/screw.stp': SCREW });
  const GEAR = model({
    anchors: `<gear>=#2;<screw>=<${standards.url}/screw.stp#screw>;`,
    references: '#1=<#screw>;',
    data: '#2=GEAR(#1);',
  });
  const supplier = await hosting();
  const parts = await supplier.repository(
    'bob/parts',
    { 'gear.stp': await signed(GEAR, genuine) },
    ...PUBLIC,
  );

  const home = await hosting({
    allowHosts: [supplier.host, standards.host],
    trust: readCertificates(root.certificates),
    limits: { auditIntervalMs: 1000 },
  });
  const draft = folderWith({
    'screws.stp': model({ header: `SCHEMA_POPULATION((('${standards.url}/screw.stp',$,$)));` }),
  });
  const machine = await home.repository('ann/machine', {
    'screws.stp': await collect((await lock(online(), draft.uri('screws.stp'))).content.chunks()),
    'machine.stp': model({
      header: "SCHEMA_POPULATION((('screws.stp',$,$)));",
      anchors: `<screw>=<${parts.at('gear.stp#screw')}>;`,
      references: `#1=<${parts.at('gear.stp#gear')}>;`,
      data: '#2=MACHINE(#1);',
    }),
  });
  const ask = async (route) => (await home.api(home.ann, route)).body;
  expect(await ask(`resolve?uri=${machine.at('machine.stp%23screw')}`)).toMatchObject({
    type: 'SCREW',
    uri: `${standards.url}/screw.stp`,
  });
  expect(await ask(`population?uri=${machine.at('machine.stp')}`)).toMatchObject({
    complete: true,
    instances: 3,
    files: [{}, {}, { signature: 'trusted' }, { digest: 'match' }],
  });
  expect(await ask(`flatten?uri=${machine.at('machine.stp')}`)).toContain(
    "#1=MACHINE(#2);\n#2=GEAR(#3);\n#3=SCREW('M8');",
  );

  await home.api(home.ann, 'PUT repos/ann/machine/audit-schedule', { schedule: '* * * * * *' });
  const scheduledAuditFinds = (...expected) =>
    vi.waitFor(
      async () => {
        const { cause, ok, diagnostics } = (await ask('repos/ann/machine/audits')).audits.find(
          ({ status }) => status === 'done',
        );
        const errors = new Set(
          diagnostics.filter(({ severity }) => severity === 'error').map(({ code }) => code),
        );
        expect([cause, ok, [...errors]]).toEqual(['schedule', expected.length === 0, expected]);
      },
      { timeout: 30_000, interval: 100 },
    );
  await scheduledAuditFinds();

  standards.files['/screw.stp'] = SCREW.replace('M8', 'M6');
  await scheduledAuditFinds('digest-mismatch');
  standards.files['/screw.stp'] = SCREW;

  await parts.change({ 'gear.stp': await signed(GEAR.replace('<gear>=#2;', ''), genuine) });
  await scheduledAuditFinds('no-anchor');

  await parts.change(
    { 'gear.stp': String(await signed(GEAR, genuine)).replace('GEAR(', 'GEER(') },
    ...ALLOW_BROKEN,
  );
  await scheduledAuditFinds('signature-invalid');
  await parts.change({ 'gear.stp': await signed(GEAR, forged) });
  await scheduledAuditFinds('signature-untrusted');
  expect(
    (await anchorage(machine.path, ['audit', 'machine.stp', '--trust', `${maker.path}/root.pem`])).code,
  ).toBe(1);

  await parts.change({ 'gear.stp': await signed(GEAR, genuine) });
  await scheduledAuditFinds();
  await supplier.stop();
  await scheduledAuditFinds('unreachable');
});
