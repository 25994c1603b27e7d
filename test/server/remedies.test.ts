import { globSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { REWORDINGS, reworded } from '../../server/remedies.ts';
import { COMMAND_LINE } from '../support/declared-responses.ts';
import { model, PART, using, workpiece } from '../support/folder.ts';
import { hosting } from '../support/hosting.ts';

describe('the messages in the source', () => {
  /** What these files say reaches only the command line, or only git. */
  const FOR_A_TERMINAL =
    /^(storage\/(installation|git)\/|server\/(start\.ts|worker\.ts|in-child\.ts|commits\/push\.ts|features\/(git|lfs)\/))/;
  const root = fileURLToPath(new URL('../../', import.meta.url));
  const lines = globSync('{model,sandbox,storage,server}/**/*.{ts,js}', { cwd: root })
    .filter((file) => file !== 'server/remedies.ts')
    .flatMap((file) =>
      readFileSync(root + file, 'utf8')
        .split('\n')
        .map((text, at) => ({ file, place: `${file}:${at + 1}`, text }))
        .filter(({ text }) => !/^\s*(\/\/|\/?\*)/.test(text)),
    );

  test('name no flag or command once server/remedies.ts has reworded them', () => {
    const left = lines.filter(
      ({ file, text }) => !FOR_A_TERMINAL.test(file) && COMMAND_LINE.test(reworded(text, 'api')),
    );
    expect(left.map(({ place, text }) => `${place}: ${text.trim()}`)).toEqual([]);
  });

  test('have every wording that server/remedies.ts looks for', () => {
    const source = lines.map(({ text }) => text).join('\n');
    expect(REWORDINGS.api.filter(([wording]) => source.replaceAll(wording, '') === source)).toEqual([]);
  });
});

describe('a server', async () => {
  const { api, ann, repository } = await hosting({ limits: { webhooks: 0, diagnosticsPerCode: 1 } });
  const QUOTED = 'To go on regardless, use --partial.';
  const { at, change } = await repository('ann/a', {
    'part.stp': PART,
    'piece.stp': workpiece(),
    'tagged.stp': model({ anchors: `<a>=$\{message:'${QUOTED}'};` }),
  });
  await change({ 'broken.stp': using('absent.stp') }, '-o', 'allow-broken');

  test('names the parameter that the API has in place of a flag', async () => {
    const { status, body } = await api(ann, `flatten?uri=${at('broken.stp')}`);
    expect([status, body.detail]).toEqual([422, expect.stringMatching(/with partial=1\.$/)]);
    expect((await api(ann, `flatten?uri=${at('broken.stp')}&partial=1`)).status).toBe(200);
  });

  test('sends a caller to the operator for a limit', async () => {
    expect((await api(ann, 'repos/ann/a/webhooks', { url: 'http://localhost/' })).body.detail).toBe(
      "The repository has 0 webhooks. If that is intended, ask the server's operator to raise the limit webhooks.",
    );
  });

  test('sends a pusher to the operator too', async () => {
    const { said } = await change({ 'twice.stp': model({ data: '#1=A(;#2=A(;#3=A(;' }) });
    expect(said.join('\n')).toContain("ask the server's operator to raise the limit diagnosticsPerCode.");
  });

  test("rewords an audit's stored findings", async () => {
    await change(
      { 'lost.stp': model({ references: '#1=<part.stp#absent>;', data: '#2=USES(#1);' }) },
      '-o',
      'allow-broken',
    );
    const { id } = (await api(ann, 'POST repos/ann/a/audits?wait=1')).body;
    const { diagnostics } = (await api(ann, `repos/ann/a/audits/${id}`)).body;
    expect(diagnostics.find(({ code }) => code === 'no-anchor').message).toMatch(
      /Look up its anchors in the file's interface\.$/,
    );
  });

  test("rewords a stock linker's refusal, and its log", async () => {
    const { body } = await api(ann, 'links', {
      workplan: at('part.stp'),
      workpiece: at('piece.stp'),
      as: 'to-be',
      repo: 'ann/a',
      path: 'link.stp',
    });
    const said =
      'The workplan has no executable anchor. Commit it with the choice to expose it, and use the interface file that this adds.';
    expect(body).toMatchObject({ detail: said, reason: said, logs: [said] });
  });

  test("leaves a user's text as it is", async () => {
    expect((await api(ann, `interface?uri=${at('tagged.stp')}`)).body.anchors[0].tags).toEqual({
      message: QUOTED,
    });
  });
});
