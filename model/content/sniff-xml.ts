import type { Content } from './content.ts';

const HEAD_BYTES = 256;
const SEARCHED_BYTES = 65_536;

export async function mayBeXml(text: Content): Promise<boolean> {
  return /^(\xef\xbb\xbf)?\s*<(?!!doctype html|html|<)/i.test(
    (await text.read(0, HEAD_BYTES)).toString('latin1'),
  );
}

/** Whether a header or a data element of Part 29 comes near the start of the content. */
export async function saysPart29(text: Content): Promise<boolean> {
  return (
    (await mayBeXml(text)) &&
    /<([\w.-]+:)?(ISO10303-29|AIM|ARM)[\s>]/.test((await text.read(0, SEARCHED_BYTES)).toString('latin1'))
  );
}
