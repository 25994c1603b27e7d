import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { memoryContent } from '../../../model/content/content.ts';
import { unwrap } from '../../../model/content/unwrap.ts';
import { defaultLimits } from '../../../model/limits.ts';
import { readFile, readInterface } from '../../../model/p21/read.ts';
import { toJson } from '../../../model/p21/value.ts';
import { bytesOf, codes, cutAt, everything, fileWith, HEADER, read } from '../../support/p21-text.ts';

const r = String.raw;

/** Parameters as written, their values, and the warnings they earn. */
const PARAMETERS = [
  ["1,/* don't; #9=X(); */2", [1n, 2n]],
  ["'bolt /* M8','a;b','ENDSEC;','#5','it''s'", ['bolt /* M8', 'a;b', 'ENDSEC;', '#5', "it's"]],
  [
    "'a\r\nb','it'\n's',1\n2.\r5,.T\nR.,'\\X\n2\\00\nE9\\X0\\',/\n* c *\n/$",
    ['ab', "it's", 12.5, { enum: 'TR' }, 'é', null],
  ],
  [' \t1 ,\tB ( 2. ) ', [1n, { type: 'B', value: 2 }]],
  [r`'D:\jobs\new\','x'`, ['D:\\jobs\\new\\', 'x'], ['bad-escape']],
  [r`'\\server\N\a\b'`, [r`\\server\N\a\b`], ['bad-escape']],
  [r`'D:\jobs\S\','x'`, ['D:\\jobs\\S\\', 'x'], ['ambiguous-quote', 'bad-escape']],
  [r`'see \S\' 4','\S\''`, ['see § 4', '§']],
  [r`'see \S\'' 4'`, ['see § 4'], ['ambiguous-quote']],
  [r`'\X2\00AB\X0\S\X2\00BB\X0\','\\X2\\00AB'`, ['«S»', r`\X2\00AB`]],
  [r`'\X2\D83DDD29\X0\','\X2\\X0\','\X4\0001F529\X0\'`, ['🔩', '', '🔩']],
  [r`'\PE\\S\0\X\E9\N\'`, ['Аé']],
  [r`'\X2\00A\X0\','\X\E9'`, ['\\X2\\00A\\X0\\', 'é'], ['bad-escape']],
  ["'caf\xc3\xa9'", ['café']],
  ["'\x80 caf\xe9'", ['€ café'], ['guessed-encoding']],
  ['2e-03,.5,1.E5', [0.002, 0.5, 100000], ['real-form', 'real-form']],
  [
    '-1.#IND,1.#INF,-nan(ind).,nan',
    ['-1.#IND', '1.#INF', '-nan(ind).', 'nan'].map((number) => ({ number })),
    Array(4).fill('bad-number'),
  ],
  ['9007199254740993,1.E999', [9007199254740993n, { number: '1.E999' }]],
  ["IfcLabel('a'),.t.", [{ type: 'IFCLABEL', value: 'a' }, { enum: 'T' }], ['lower-case']],
  [
    '(),$,*,"0FF",#001,@PI,#ORIGIN,!MINE(1)',
    [
      [],
      null,
      { derived: true },
      { binary: '0FF' },
      { ref: '#1' },
      { constant: '@PI' },
      { constant: '#ORIGIN' },
      { type: '!MINE', value: 1n },
    ],
  ],
  ['#999', [{ ref: '#999' }], ['dangling-reference']],
];

// The scanner waits for some hundred bytes before it starts, so the padding lets every cut matter.
const PADDING = `/*${' '.repeat(600)}*/`;

describe('parameters', () => {
  test.each(PARAMETERS)('%j', async (text, parameters, warnings = []) => {
    const file = await read(fileWith(`#1=A(${text});\n#2=B('');`));
    expect(await file.instance('#1')).toEqual({ id: '#1', type: 'A', parameters });
    expect([file.instances, codes(file)]).toEqual([2, warnings]);
  });

  test('read the same combined, wherever a buffer ends', async () => {
    const data = PARAMETERS.map(([text], at) => `#${at + 1}=A(${text});`).join('\n');
    const text =
      PADDING + fileWith(`${data}\n#90=A(,);\n#91=(B()C(1));`, "ANCHOR;\n<a>=#1{t:'x'};\nENDSEC;\n");
    const whole = await everything(await read(text));
    expect(whole.instances.slice(0, -2).map(({ parameters }) => parameters)).toEqual(
      PARAMETERS.map(([, values]) => values),
    );
    for (let cut = PADDING.length; cut < text.length; cut++) {
      expect(await everything(await readFile(cutAt(text, [cut]))), `cut at ${cut}`).toEqual(whole);
    }
  });

  test('a line of 500 kB', async () => {
    const file = await read(fileWith(`#1=A((${'1.5,'.repeat(125_000)}2.));`));
    expect((await file.instance('#1')).parameters[0]).toHaveLength(125_001);
  });

  test('a string over the standard size warns, and many short ones do not', async () => {
    expect(codes(await read(fileWith(`#1=A('${"x''".repeat(20_000)}');`)))).toEqual(['long-string']);
    expect(codes(await read(fileWith(`#1=A(${"'x''','',".repeat(20_000)}$);`)))).toEqual([]);
  });

  test('JSON keeps an integer that a double would round', () => {
    expect(toJson([1n, 9007199254740993n])).toEqual([1, { number: '9007199254740993' }]);
  });
});

describe('encodings', () => {
  test.each([
    ['shift_jis', "'\x95\x5c','\x83\x5cS'", ['表', 'ソS']],
    ['windows-1251', "'\xe1\xee\xeb\xf2'", ['болт']],
    // The first is valid UTF-8 by chance.
    ['gbk', "'\xcc\xa8','\xc2\xdd\xc4\xb8'", ['台', '螺母']],
    ['gbk', "'\xc3\xa9'", ['é']],
  ])('%s %j', async (encoding, text, parameters) => {
    const file = await read(fileWith(`#1=A(${text});`), { encoding });
    expect((await file.instance('#1')).parameters).toEqual(parameters);
  });

  test('a guess names the option, and an unknown label is refused', async () => {
    const text = fileWith("#1=A('\xe9');");
    expect((await read(text)).findings[0].message).toContain('--encoding');
    await expect(read(text, { encoding: 'klingon' })).rejects.toMatchObject({ code: 'unknown-encoding' });
  });

  const text = fileWith("#1=A('é');");
  test.each([
    ['a byte order mark', Buffer.from(`\ufeff${text}`), ['byte-order-mark']],
    ['UTF-16LE', Buffer.from(`\ufeff${text}`, 'utf16le'), ['byte-order-mark']],
    ['UTF-16BE without a mark', Buffer.from(text, 'utf16le').swap16(), ['byte-order-mark']],
    ['NULs and Ctrl-Z', Buffer.from(`${text}\0\0\x1a`), ['trailing-bytes']],
    ['gzip', gzipSync(text), []],
  ])('%s', async (_, bytes, warnings) => {
    const file = await readFile(await unwrap(memoryContent(bytes), defaultLimits));
    expect([(await file.instance('#1')).parameters, codes(file)]).toEqual([['é'], warnings]);
  });
});

describe('names', () => {
  test('are exact however large', async () => {
    const ids = ['#1', '#4294967297', '#9007199254740992', '#9007199254740993'];
    const file = await read(fileWith(ids.map((id) => `${id}=A(${id});`).join('\n')));
    for (const id of ids) expect((await file.instance(id)).parameters).toEqual([{ ref: id }]);
    expect([await file.idsOfType('A'), codes(file)]).toEqual([ids, []]);
    expect(file.indexBytes).toBeLessThan(1000);
  });

  test('an identical repeat warns', async () => {
    const file = await read(fileWith('#1=A(1.);\n#1 = A(1.0);'));
    expect([file.instances, file.findings]).toMatchObject([1, [{ severity: 'warning', line: 9 }]]);
  });

  test('a different repeat names both lines, and neither is given', async () => {
    const file = await read(fileWith('#1=A(1);\n#1=A(2);', 'ANCHOR;<a>=1;<a>=2;<b>=3;ENDSEC;'));
    expect(file.findings[1]).toMatchObject({
      severity: 'error',
      line: 9,
      message: expect.stringContaining('line 8'),
    });
    expect(await file.instance('#1')).toBeUndefined();
    expect(file.interface.anchors.map(({ name }) => name)).toEqual(['b']);
  });

  test.each(['\n', '\r\n', '\r'])('a dangling use has its place, with line ends %j', async (end) => {
    const file = await read(fileWith("#1=A(#2);\n#2=A('\xc3\xa9',#77);").replaceAll('\n', end));
    expect(file.findings).toMatchObject([
      { code: 'dangling-reference', line: 9, column: 10, excerpt: '#77);' },
    ]);
  });
});

describe('errors', () => {
  test.each([
    ['#2=A(1,,2);', 9, ',2);'],
    ['#2=A(1)', 10, "#3=B('x',#2);"],
    ["#2=A('open);", 10, "x',#2);"],
    ['#2=A(B(1,2));', 9, 'B(1,2));'],
    ['#2=A(1.2.3);', 9, '1.2.3);'],
  ])('reading goes on after %s', async (broken, line, excerpt) => {
    const file = await read(fileWith(`#1=A();\n${broken}\n#3=B('x',#2);`));
    expect(file.findings).toMatchObject([{ severity: 'error', line, excerpt }]);
    expect(file.types).toEqual({ A: 1, B: 1 });
  });

  test('reports are capped, and the rest counted', async () => {
    const file = await read(fileWith(Array.from({ length: 500 }, (_, at) => `#${at + 1}=A(,);`).join('\n')));
    expect(file.findings).toHaveLength(51);
    expect(file.findings.at(-1).message).toContain('450 more');
  });

  const whole = fileWith("#1=A('text',/* note */1.5);");
  test.each([
    ['empty', ' \n'],
    ['html', '<!DOCTYPE html><html></html>'],
    ['lfs-pointer', 'version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n'],
    ['conflict-markers', `<<<<<<< ours\n${whole}`],
    ['conflict-markers', fileWith('#1=A();\n<<<<<<< ours\n#2=A();\n=======\n#2=B();\n>>>>>>> theirs')],
    ['conflict-markers', fileWith('#1=A(1,\n<<<<<<< ours\n2);\n=======\n3);\n>>>>>>> theirs')],
    [
      'conflict-markers',
      fileWith('', 'ANCHOR;\n<<<<<<< ours\n<a>=1;\n=======\n<a>=2;\n>>>>>>> theirs\nENDSEC;\n'),
    ],
    ['not-part-21', 'solid cube\n'],
    ['joined-files', whole + whole],
    ['section-order', `${HEADER}DATA;ENDSEC;ANCHOR;ENDSEC;END-ISO-10303-21;`],
  ])('%s is named as the cause', async (code, text) => {
    expect((await read(text)).fatal).toMatchObject({ severity: 'error', code });
  });

  test('a file cut off anywhere says so', async () => {
    for (let length = 'ISO-10303-21'.length; length < whole.length - 1; length++) {
      expect((await read(whole.slice(0, length))).fatal?.code, `cut at ${length}`).toBe('truncated');
    }
  });

  test('a header with $ and a missing entity warns', async () => {
    const file = await read(whole.replace("FILE_NAME('t'", 'FILE_NAME($').replace("FILE_SCHEMA(('S'));", ''));
    expect([file.instances, codes(file)]).toEqual([1, ['header', 'header']]);
  });
});

describe('limits', () => {
  test('nesting', async () => {
    const file = await read(fileWith(`#1=A${'('.repeat(100_000)};\n#2=B();`));
    expect([file.types, file.findings[0].message]).toEqual([{ B: 1 }, expect.stringContaining('nesting=')]);
  });

  test('statement size', async () => {
    const text = fileWith(`#1=A('${'x'.repeat(3_000_000)}`);
    const { fatal } = await read(text, { limits: { ...defaultLimits, statementBytes: 1000 } });
    expect(fatal.message).toContain('statementBytes=');
  });

  test('expansion', async () => {
    const limits = { ...defaultLimits, expansionFloorBytes: 1000 };
    const bomb = memoryContent(gzipSync(fileWith(' '.repeat(10_000_000))));
    await expect(unwrap(bomb, limits).then(readFile)).rejects.toMatchObject({ code: 'limit' });
  });
});

test('an interface is read without the data', async () => {
  const text = fileWith('#1=A();\n'.repeat(500_000), 'ANCHOR;<a>=#1;ENDSEC;REFERENCE;#2=<b.stp#b>;ENDSEC;');
  let bytesRead = 0;
  const onProgress = (bytes) => {
    bytesRead = bytes;
  };
  expect(await readInterface(memoryContent(bytesOf(text)), { onProgress })).toMatchObject({
    anchors: [{ name: 'a', item: { ref: '#1' } }],
    references: [{ id: '#2', item: { uri: 'b.stp#b' } }],
    findings: [],
  });
  expect(bytesRead).toBe(65_536);
});

test('reads that take turns keep their own types and names', async () => {
  const texts = ['#1=A();\n#2=B(#1);\n#3=A(#4);', '#4=B();\n#2=A(#4);\n#3=B(#1);'].map((data) =>
    fileWith(' '.repeat(600) + data),
  );
  const cuts = Array.from({ length: 999 }, (_, at) => at);
  const together = await Promise.all(texts.map((text) => readFile(cutAt(text, cuts))));
  for (const [at, text] of texts.entries())
    expect(await everything(together[at])).toEqual(await everything(await read(text)));
});
