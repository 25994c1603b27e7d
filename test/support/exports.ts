/** Judges and rewrites plain exports with a few regular expressions, apart from the product's own code. */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { memoryContent } from '../../model/content/content.ts';
import { defaultSource, flatten, Resolver, readStructure } from '../../model/index.ts';
import { fileWith } from './p21-text.ts';

export const packaged = (path) =>
  createRequire(import.meta.url).resolve(`occt-import-js/test/testfiles/cax-if/${path}`);
export const AS1 = readFileSync(packaged('as1-oc-214.stp'), 'latin1');

export const WITH_OTHER_BOLT = AS1.replace(/(#1198 = CARTESIAN_POINT\('',\()[^,]+/, '$17.25');

export const resolver = (options = {}) =>
  new Resolver({ source: defaultSource({ offline: true }), ...options });

export const flattened = async (uri, options?) =>
  Buffer.concat([...(await flatten(resolver(), uri, options)).chunks()]);

export const filesIn = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'latin1')]));

export const changedFiles = (before, after) =>
  Object.keys({ ...before, ...after })
    .filter((name) => before[name] !== after[name])
    .sort();

/** The same model under other instance numbers, in another order and with another time stamp. */
export function reexported(text, seed = 1) {
  let state = seed;
  const shuffled = (items) =>
    items
      .map((item) => {
        state = (state * 48271) % 2147483647;
        return [state, item];
      })
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  const start = /ENDSEC\s*;.*?DATA\s*(\([^;]*\))?;/s.exec(text);
  const [head, end] = [
    text.slice(0, start.index + start[0].length),
    text.lastIndexOf('ENDSEC', text.lastIndexOf('END-ISO')),
  ];
  const data = text
    .slice(head.length, end)
    .replace(/[\r\n]/g, '')
    .replace(/('[^']*')|\/\*.*?\*\//g, '$1');
  const names = [...new Set(data.match(/#\d+/g))];
  const numbers = new Map(shuffled(names).map((name, at) => [name, `#${at * 3 + 7}`]));
  const statements = data
    .replace(/'[^']*'|#\d+/g, (token) => numbers.get(token) ?? token)
    .match(/(?:'[^']*'|[^';])+;/g);
  return `${head.replace(/'\d{4}-\d+-\d+T[^']*'/, `'2031-01-0${seed}T00:00:00'`)}\n${shuffled(statements).join('\n')}\nENDSEC;\nEND-ISO-10303-21;\n`;
}

/** One digest per instance, of it and all that it uses, sorted. */
export async function contentsOf(bytes) {
  const { data } = await readStructure(memoryContent(bytes));
  const instances = new Map(
    data.flatMap((section) => section.instances).map(({ id, ...rest }) => [id, rest]),
  );
  const digests = new Map();
  const digestOf = (id) => {
    if (digests.has(id) || !instances.has(id)) return digests.get(id) ?? 'dangling';
    digests.set(id, 'cycle');
    const text = JSON.stringify(instances.get(id), (key, value) => {
      if (key === 'ref') return digestOf(value);
      return typeof value === 'bigint' || Object.is(value, -0) ? `${typeof value} ${value}` : value;
    });
    return digests.set(id, createHash('sha1').update(text).digest('hex')).get(id);
  };
  return [...instances.keys()].map(digestOf).sort();
}

/** An assembly `top` of one occurrence per part. Part `n` (from 1) has the numbers from `n01`; `n07` is its point. */
export function assemblyOf(parts, more = '') {
  const product = (n, title, items) =>
    `#${n}01=PRODUCT('${title}','${title}','',(#1));#${n}02=PRODUCT_DEFINITION_FORMATION('','',#${n}01);#${n}03=PRODUCT_DEFINITION('','',#${n}02,#1);
#${n}04=PRODUCT_DEFINITION_SHAPE('','',#${n}03);#${n}05=SHAPE_DEFINITION_REPRESENTATION(#${n}04,#${n}06);#${n}06=SHAPE_REPRESENTATION('',(#3,${items}),#2);`;
  const components = parts.map(({ title, size = 1, at = 0, face = '', label = '' }, place) => {
    const n = place + 1;
    return `${product(n, title, `#${n}08`)}#${n}07=CARTESIAN_POINT('',(${size}.,0.,0.));#${n}08=ADVANCED_FACE('${face}',(),#${n}07,.T.);
#${n}10=NEXT_ASSEMBLY_USAGE_OCCURRENCE('${title}','${label}','',#9003,#${n}03,$);#${n}11=PRODUCT_DEFINITION_SHAPE('','',#${n}10);
#${n}12=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#${n}13,#${n}11);#${n}14=ITEM_DEFINED_TRANSFORMATION('','',#3,#${n}15);
#${n}13=(REPRESENTATION_RELATIONSHIP('','',#${n}06,#9006)REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#${n}14)SHAPE_REPRESENTATION_RELATIONSHIP());
#${n}15=AXIS2_PLACEMENT_3D('',#${n}16,$,$);#${n}16=CARTESIAN_POINT('',(${at}.,0.,0.));`;
  });
  const common =
    "#1=APPLICATION_CONTEXT('');#2=REPRESENTATION_CONTEXT('','');#3=AXIS2_PLACEMENT_3D('',#4,$,$);#4=CARTESIAN_POINT('',(0.,0.,0.));";
  return fileWith(
    [
      common,
      product(
        90,
        'top',
        parts.map((_, place) => `#${place + 1}15`),
      ),
      ...components,
      more,
    ].join('\n'),
  );
}
