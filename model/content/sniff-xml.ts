import type { Content } from './content.ts';
import { otherFormat, TELLING_BYTES } from './other-formats.ts';

const HEAD_BYTES = 256;
const SEARCHED_BYTES = 65_536;

async function isXml(text: Content): Promise<boolean> {
  return /^(\xef\xbb\xbf)?\s*<(?!!doctype html|html|<)/i.test(
    (await text.read(0, HEAD_BYTES)).toString('latin1'),
  );
}

/** Whether a header or a data element of Part 29 comes near the start of the content. */
export async function saysPart29(text: Content): Promise<boolean> {
  return (
    (await isXml(text)) &&
    /<([\w.-]+:)?(ISO10303-29|AIM|ARM)[\s>]/.test((await text.read(0, SEARCHED_BYTES)).toString('latin1'))
  );
}

/** A document that others refer to needs neither a header nor a data element, so only known formats are ruled out. */
export async function mayBePart29(text: Content): Promise<boolean> {
  if (!(await isXml(text))) return false;
  return !otherFormat(await text.read(0, TELLING_BYTES)) || saysPart29(text);
}
