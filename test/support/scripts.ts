import { runFunction } from '../../sandbox/calls/run.ts';
import { Sandbox } from '../../sandbox/isolate/pool.ts';
import { afterFile } from './clean-up.ts';
import { resolver } from './exports.ts';
import { folderWith, scripted, WORKPLAN, workpiece } from './folder.ts';

export function sandboxWith(limits) {
  const made = new Sandbox({ limits });
  afterFile(() => made.close());
  return made;
}

/** Test files share it. Its processes end with the one that runs the tests. */
export const sandbox = new Sandbox({
  limits: {
    scriptMs: 30_000,
    scriptMemoryMb: 16,
    scriptLogChars: 100,
    scriptReads: 30,
  },
});

/** Calls `f(piece, 2)` of `own.stp`. `file` is what it wrote, as `new.stp` in the same folder. */
export async function run(source, { on = sandbox, files = {}, parts = {}, args = ['piece.stp'] } = {}) {
  const folder = folderWith({
    'own.stp': scripted(source, {
      anchors: "<slot>=$ {t:1.};<part>=#1;<name>='x';",
      references: '#3=<#slot>;',
      data: "#1=A('a',#2);#2=B(2,.T.);",
      ...parts,
    }),
    'piece.stp': workpiece(),
    'secret.stp': WORKPLAN,
    ...files,
  });
  const models = args.map((name) => ({ model: folder.uri(name) }));
  const { file, ...outcome } = await runFunction(on, resolver(), {
    uri: folder.uri('own.stp'),
    function: 'f',
    args: [...models, 2],
    output: folder.uri('new.stp'),
  });
  const text = file && Buffer.concat(await Array.fromAsync(file)).toString();
  if (text) folder.write({ 'new.stp': text });
  return { ...outcome, file: text, uri: folder.uri };
}
