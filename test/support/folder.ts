import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterFile } from './clean-up.ts';
import { fileWith } from './p21-text.ts';

/** A temporary folder with these files in it. */
export function folderWith(files = {}) {
  const path = mkdtempSync(join(tmpdir(), 'anchorage test '));
  afterFile(() => rmSync(path, { recursive: true, force: true }));
  const write = (more) => {
    for (const [name, bytes] of Object.entries(more)) {
      mkdirSync(dirname(join(path, name)), { recursive: true });
      writeFileSync(join(path, name), bytes);
    }
  };
  write(files);
  return { path, write, uri: (name) => `${pathToFileURL(path).href}/${name}` };
}

export function model({ header = '', anchors = '', references = '', data = '' }) {
  const sections =
    (anchors && `ANCHOR;\n${anchors}\nENDSEC;\n`) + (references && `REFERENCE;\n${references}\nENDSEC;\n`);
  return fileWith(data, sections).replace('ENDSEC;', () => `${header}ENDSEC;`);
}

export const scripted = (source, parts = {}) =>
  model({
    ...parts,
    header: `${parts.header ?? ''}!SCRIPT('test.js',(${source.split('\n').map((line) => `'${line.replaceAll("'", "''")}'`)}));`,
  });

export const PART = model({ anchors: '<part>=#1;', data: '#1=PART();' });
export const using = (address) => model({ references: `#1=<${address}#part>;`, data: '#2=USES(#1);' });
export const TRACKED = { '.gitattributes': '*.stp filter=lfs diff=lfs merge=lfs -text\n' };

export const WORKPLAN = model({
  anchors: '<executable>=#18;',
  data: "#18=MACHINING_WORKPLAN('plan','','','');",
});

export const workpiece = ({
  stage = 'manufacturing',
  status = 'released',
  geometry = 'brep',
  type = 'PRODUCT_DEFINITION_SHAPE',
} = {}) =>
  model({
    anchors: `<shape>=#81{geometry:'${geometry}'}{type:'product_definition_shape'};<credentials>=\${stage:'${stage}'}{status:'${status}'};`,
    data: `#81=${type}('','',$);`,
  });
