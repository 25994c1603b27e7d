import fc from 'fast-check';
import { expect, test } from 'vitest';
import { memoryContent } from '../../../model/content/content.ts';
import { checkConformance } from '../../../model/operations/check/check.ts';
import { Resolver } from '../../../model/resolve/resolver.ts';
import { fileWith } from '../../support/p21-text.ts';
import { schema } from '../../support/schemas.ts';

/** Each of these can be broken or mended by another file, through users, remembered values or extents. */
const RULES = schema(`
ENTITY part; code : INTEGER; below : OPTIONAL part;
DERIVE labels : INTEGER := SIZEOF(USEDIN(SELF, 'S.LABEL.OF_PART')); mark : INTEGER := code + labels;
INVERSE job : SET [0:1] OF job FOR on_part;
UNIQUE one_mark: mark;
WHERE few: labels_below(SELF) < 2; roles: SIZEOF(ROLESOF(SELF)) < 3;
END_ENTITY;
ENTITY label; of_part : part; notes : LIST [0:of_part.labels] OF INTEGER; END_ENTITY;
ENTITY job; on_part : part; WHERE labelled: on_part.labels > 0; END_ENTITY;
FUNCTION labels_below(top : part) : INTEGER;
  IF EXISTS(top.below) THEN RETURN (top.labels + labels_below(top.below)); END_IF;
  RETURN (top.labels);
END_FUNCTION;
RULE some_job FOR (job); WHERE one: SIZEOF(job) = 1; END_RULE;
RULE low FOR (part); WHERE all_low: SIZEOF(QUERY(each <* part | each.mark > 5)) = 0; END_RULE;
`);
const SCHEMAS = [RULES, RULES.replace('SCHEMA s', 'SCHEMA t').replace('S.LABEL', 'T.LABEL')].map(
  (text, at) => ({
    uri: `file:///${at}.exp`,
    content: memoryContent(text),
  }),
);

function check(files, names) {
  const open = async ({ href, pathname }) => ({
    uri: href,
    content: memoryContent(files[pathname.slice(1)]),
  });
  return checkConformance(
    new Resolver({ source: { open }, schemas: async () => SCHEMAS }),
    names.map((name) => `file:///${name}`),
  );
}

const instance = fc.oneof(
  fc.tuple(fc.nat(6), fc.constantFrom('$', '#1', '#3')).map(([code, below]) => `PART(${code},${below})`),
  fc
    .tuple(fc.constantFrom(1, 2, 3), fc.constantFrom('', '1', '1,2'))
    .map(([part, notes]) => `LABEL(#${part},(${notes}))`),
  fc.constantFrom('JOB(#1)', 'JOB(#2)', 'JOB(#3)', 'JOB(#2,$)'),
);
const instances = fc
  .array(instance, { maxLength: 3 })
  .map((some) => some.map((each, at) => `#${at + 10}=${each};`).join('\n'));
const IMPORTS = 'REFERENCE;\n#1=<model#1>;#2=<model#2>;#3=<model#3>;\nENDSEC;\n';

test('link files that are checked together get the findings that each gets alone', async () => {
  const linkFiles = fc.array(fc.tuple(instances, fc.constantFrom('S', 'S', 'S', 'T')), {
    minLength: 2,
    maxLength: 4,
  });
  const seen = new Set();
  const property = fc.asyncProperty(
    fc.tuple(fc.nat(4), fc.nat(4)),
    instances,
    linkFiles,
    async ([a, b], more, links) => {
      const files = { model: fileWith(`#1=PART(${a},#2);\n#2=PART(${b},$);\n#3=PART(3,#2);\n${more}`) };
      const names = links.map(([data, named], at) => {
        files[`link${at}`] = fileWith(data, IMPORTS).replace("(('S'))", `(('${named}'))`);
        return `link${at}`;
      });
      const found = async (roots) =>
        (await check(files, roots)).diagnostics
          .filter(({ code }) => code !== 'unevaluated' && seen.add(code))
          .map(({ uri, line, code, message }) => `${uri} ${line} ${code} ${message.match(/rule \S+/) ?? ''}`);
      const alone = await Promise.all(names.map((name) => found([name])));
      expect(new Set(await found(names))).toEqual(new Set(alone.flat()));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 100 });
  expect([...seen]).toEqual(
    expect.arrayContaining(['unique', 'inverse', 'where-rule', 'global-rule', 'bounds']),
  );
});

test('the rules of a model are not evaluated again for each link file', async () => {
  const parts = Array.from({ length: 500 }, (_, at) => `#${at + 1}=PART(${-2 * at},$);`);
  const names = Array.from({ length: 20 }, (_, at) => `link${at}`);
  const linkFile = (name, at) => [
    name,
    fileWith('#2=JOB(#1);#3=LABEL(#1,());', `REFERENCE;#1=<model#${at + 1}>;ENDSEC;`),
  ];
  const files = { model: fileWith(parts.join('\n')), ...Object.fromEntries(names.map(linkFile)) };
  // Each link file brings its job's rule, its part's two, and the two global ones.
  expect((await check(files, names)).conformance).toMatchObject({
    conforms: true,
    rules: { evaluated: 2 * 500 + 20 * 5 },
  });
});
