import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import * as library from '../../model/index.ts';
import { Sandbox } from '../../sandbox/index.ts';
import { startServer } from '../../server/index.ts';
import { AS1 } from '../support/exports.ts';
import { folderWith, PART } from '../support/folder.ts';

const { Failure, Resolver, defaultSource, memoryContent } = library;
const { path, uri } = folderWith({ 'part.stp': PART, 'as1.stp': AS1, 'rules.js': 'function f() {}' });
const source = defaultSource({ offline: true });
const resolver = () => new Resolver({ source });
const sandbox = new Sandbox();
afterAll(() => sandbox.close());

async function errorOf(work) {
  try {
    const result = await work();
    if (result?.[Symbol.asyncIterator]) await Array.fromAsync(result);
  } catch (error) {
    return error;
  }
}

const FORMS = {
  'an absolute path': (name) => join(path, name),
  'a relative path': (name) => relative('.', join(path, name)),
  'a URL as a string': uri,
  'a URL object': (name) => new URL(uri(name)),
};

test.each(Object.entries(FORMS))('%s is taken wherever an address is', async (form, at) => {
  expect(await resolver().resolve(at('part.stp#part'))).toMatchObject({ status: 'resolved', type: 'PART' });
  expect(
    (await resolver().with(at('part.stp'), memoryContent(AS1)).open(at('part.stp'))).interface.anchors,
  ).toEqual([]);
  expect((await library.fileContent(at('part.stp'))).size).toBe(PART.length);
  expect((await library.audit(resolver(), at('part.stp'))).ok).toBe(true);
  expect((await library.embed(resolver(), at('part.stp'), at('rules.js'))).name).toBe('rules.js');
  expect((await library.expose(resolver(), at('as1.stp'), { output: at('sub/named.stp') })).text).toContain(
    '<../as1.stp#',
  );
  await library.split(resolver(), at('as1.stp'), { output: at(form) });
  expect(readFileSync(join(path, form, 'ISO-10303.p21'), 'utf8')).toContain('bolt');
});

const exported = { ...library };
const part = uri('part.stp');
const file = await library.readStructure(memoryContent(PART));
const before = await library.readInterface(memoryContent(PART));
/** Arguments of the right types for every exported function. */
const CALLS = {
  audit: [resolver(), part, { trust: [] }],
  checkConformance: [resolver(), [part], { rules: false }],
  checkin: [resolver(), part, `${part}#part`, { base: part, take: {}, tolerance: 1 }],
  checkout: [resolver(), `${part}#part`],
  convert: [resolver(), part, uri('part.xml')],
  defaultSource: [{ limits: {}, tokens: {}, offline: true }],
  diff: [resolver(), part, part, { shallow: true }],
  editInterface: [memoryContent(PART), before, { anchors: [] }],
  embed: [resolver(), part, uri('rules.js'), { reference: true }],
  expose: [resolver(), part, { output: uri('named.stp'), tags: [], anchors: {} }],
  federate: [resolver(), [part], { output: uri('trades.p21') }],
  fileContent: [part, 'key', { constant: true }],
  mesh: [resolver(), part, { partial: true }],
  bom: [resolver(), part, { partial: true }],
  properties: [resolver(), part, { measures: false, releases: [] }],
  checkGeometry: [resolver(), part],
  flatten: [resolver(), part, { partial: true }],
  inspect: [resolver(), part, { interfaceOnly: true }],
  localSchemas: [[path]],
  lock: [resolver(), part, { dropSignatures: true }],
  memoryContent: ['text', 'key'],
  merge: [resolver(), part, part, part, { output: join(path, 'merged.stp'), take: {} }],
  newHeader: [{ name: '', description: '', schemas: [], stamp: new Date() }],
  pack: [resolver(), part, { page: '' }],
  place: [resolver(), uri('rig.stp'), part, { name: 'a', at: [0, 0, 0], z: [0, 0, 1], pin: true }],
  population: [resolver(), part, { withUses: true }],
  readCertificates: ['', 'roots.pem'],
  readFile: [memoryContent(PART), { limits: {}, encoding: 'latin1' }],
  readInterface: [memoryContent(PART), { limits: {} }],
  readStructure: [memoryContent(PART), { limits: {} }],
  release: [resolver(), part, { output: uri('released.stp') }],
  runWorkplan: [resolver(), part, { ask() {} }],
  sign: [resolver(), part, { key: '', certificates: '' }, {}],
  split: [resolver(), part, { output: join(path, 'split') }],
  splitFragments: [resolver(), part, { partial: true }],
  summarize: [[]],
  toJson: [1n],
  toPublishedForm: [file],
  toUrl: ['part.stp'],
  tolerances: [resolver(), part, { also: [] }],
  unplace: [resolver(), part, 'a', { dropSignatures: true }],
  unwrap: [memoryContent(PART), {}],
  writeFile: [file],
  writeGcode: [[]],
};

test('every exported function is in the table of calls', () => {
  const functions = Object.keys(library).filter(
    (name) => /^[a-z]/.test(name) && typeof exported[name] === 'function',
  );
  expect(functions.sort()).toEqual(Object.keys(CALLS).sort());
});

test.each(Object.entries(CALLS))('%s refuses a wrong type in any argument or option', async (name, args) => {
  const codeFor = async (given) => {
    const error = await errorOf(() => exported[name](...given));
    return error instanceof Failure ? error.code : error;
  };
  expect(await codeFor(args)).toSatisfy(
    (code) => code === undefined || (typeof code === 'string' && code !== 'bad-argument'),
  );
  for (const [index, arg] of args.entries()) {
    const isOptions = arg.constructor === Object && !('chunks' in arg) && arg !== before;
    const wrong = [
      Symbol(),
      Promise.resolve(arg),
      [Symbol()],
      ...(name === 'toJson' ? [] : [null, 7]),
      ...Object.keys(isOptions ? arg : {}).map((key) => ({ ...arg, [key]: Symbol() })),
    ];
    for (const each of wrong)
      expect(await codeFor(args.with(index, each)), `argument ${index}`).toBe('bad-argument');
  }
});

const data = join(path, 'data');
test.each([
  ['no-file', 'absent.stp', () => library.fileContent(join(path, 'absent.stp'))],
  ['no-file', 'absent.stp', () => library.inspect(resolver(), join(path, 'absent.stp'))],
  ['no-file', 'absent', () => library.localSchemas([join(path, 'absent')])(part)],
  ['no-gcode', 'all the events', () => library.writeGcode([])],
  ['not-a-file', 'is a folder', () => library.fileContent(path)],
  [
    'not-a-folder',
    'part.stp',
    () => library.split(resolver(), part, { output: join(path, 'part.stp/below') }),
  ],
  ['bad-argument', 'options is missing', () => library.split(resolver(), part)],
  [
    'bad-argument',
    'file: URL',
    () => library.split(resolver(), part, { output: 'https://example.invalid/a' }),
  ],
  ['bad-argument', 'address is not valid', () => resolver().open('http://[')],
  ['bad-argument', 'address is not valid', () => resolver().resolve('a\0.stp')],
  ['bad-argument', 'sha256', () => resolver().digest(part, 'sha0')],
  ['bad-argument', 'options.source is missing', () => new Resolver({})],
  ['bad-argument', 'limits.nesting is -1', () => new Resolver({ source, limits: { nesting: -1 } })],
  ['bad-argument', 'limits.nesting is NaN', () => defaultSource({ limits: { nesting: Number.NaN } })],
  ['unknown-encoding', 'latin0', () => library.readFile(memoryContent(PART), { encoding: 'latin0' })],
  ['unknown-encoding', 'latin0', () => new Resolver({ source, encoding: 'latin0' }).open(part)],
  [
    'bad-argument',
    'anchors[0].item',
    () => library.writeFile({ ...file, anchors: [{ name: 'a', item: true }] }),
  ],
  ['bad-argument', 'scriptProcesses is 0', () => new Sandbox({ limits: { scriptProcesses: 0 } })],
  ['bad-argument', 'call.args[0]', () => sandbox.run(resolver(), part, { function: 'f', args: [1n] })],
  ['bad-argument', 'call.output is missing', () => sandbox.link(resolver(), { args: [] })],
  ['no-file', 'absent', () => sandbox.link(resolver(), { linker: 'absent', args: [], output: 'a.stp' })],
  ['bad-argument', 'settings is missing', () => startServer()],
  ['bad-argument', 'port is 70000', () => startServer({ data, port: 70_000 })],
  ['bad-argument', 'prot is not known', () => startServer({ data, prot: 0 })],
  ['bad-argument', 'publicUrl', () => startServer({ data, port: 0, publicUrl: 'example.invalid' })],
  ['not-a-folder', 'part.stp', () => startServer({ data: join(path, 'part.stp'), port: 0 })],
])('bad input is a Failure with the code %s that says "%s"', async (code, words, work) => {
  const error = await errorOf(work);
  expect(error).toBeInstanceOf(Failure);
  expect(error).toMatchObject({ code, message: expect.stringContaining(words) });
});
