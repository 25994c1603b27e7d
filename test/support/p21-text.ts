import { memoryContent } from '../../model/content/content.ts';
import { readFile } from '../../model/p21/read.ts';

export const HEADER = `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'4;3');
FILE_NAME('t','2026-01-01T00:00:00Z',(''),(''),'','','');
FILE_SCHEMA(('S'));
ENDSEC;
`;

/** A file whose data starts on line 8, unless it has sections before it. */
export const fileWith = (data, sections = '') =>
  `${HEADER}${sections}DATA;\n${data}\nENDSEC;\nEND-ISO-10303-21;\n`;

/** One byte per character, so that tests can spell any encoding. */
export const bytesOf = (text) => (typeof text === 'string' ? Buffer.from(text, 'latin1') : text);

export const read = (text, options?) => readFile(memoryContent(bytesOf(text)), options);

/** The same bytes, arriving in chunks that end at the given offsets. */
export function cutAt(text, cuts) {
  const bytes = bytesOf(text);
  return {
    ...memoryContent(bytes),
    async *chunks(start = 0, end = bytes.length) {
      let from = start;
      for (const cut of [...cuts.filter((at) => at > start && at < end), end]) {
        yield bytes.subarray(from, cut);
        from = cut;
      }
    },
  };
}

export const codes = (file) => file.findings.map(({ code }) => code);

/** All that a reading shows, for comparing two. */
export async function everything(file) {
  const parts = new Set(Object.keys(file.types).flatMap((type) => type.split('+')));
  const ids = (await Promise.all([...parts].map((type) => file.idsOfType(type)))).flat();
  const { header, anchors, references } = file.interface;
  const instances = await Promise.all(ids.map((id) => file.instance(id)));
  return { header, anchors, references, types: file.types, instances, findings: file.findings };
}
