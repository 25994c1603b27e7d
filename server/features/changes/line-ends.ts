/** What `git add` does to line ends under the attributes `text`, `eol` and `crlf`. */
import type { Content } from '../../../model/content/content.ts';
import type { AttributeValue } from '../../../model/sources/git-attributes.ts';

const [NUL, LF, CR, END_OF_FILE, DELETE] = [0, 10, 13, 26, 127];
/** Backspace, tab, form feed and escape, which git counts as printable. */
const TEXT_CONTROLS = [8, 9, 12, 27];
/** Git takes a file for text if it has this many printable bytes for each that is not. */
const PRINTABLE_PER_CONTROL = 128;

/** Whether git would store `content` with other line ends. `earlier` gives the file that it replaces. */
export async function needsLineFeeds(
  attributes: Map<string, AttributeValue>,
  content: Content,
  earlier: () => Promise<Content | undefined>,
): Promise<boolean> {
  const text = [attributes.get('text'), attributes.get('crlf')].find(
    (value) => typeof value === 'boolean' || value === 'auto' || value === 'input',
  );
  const eol = attributes.get('eol');
  if (!(text ?? (eol === 'lf' || eol === 'crlf'))) return false;
  const { hasCrLf, isText } = await survey(content);
  if (!hasCrLf || text !== 'auto') return hasCrLf;
  // Under `auto`, a text that was committed with CR LF keeps it.
  const old = await earlier().then((file) => file && survey(file));
  return isText && !(old?.isText && old.hasCrLf);
}

async function survey(content: Content): Promise<{ hasCrLf: boolean; isText: boolean }> {
  const counts = new Float64Array(256);
  let [pairs, last] = [0, NUL];
  for await (const chunk of content.chunks())
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at] as number;
      counts[byte] = (counts[byte] as number) + 1;
      if (byte === LF && last === CR) pairs++;
      last = byte;
    }
  let [printable, controls] = [0, last === END_OF_FILE ? -1 : 0];
  counts.forEach((count, byte) => {
    if ((byte >= 32 && byte !== DELETE) || TEXT_CONTROLS.includes(byte)) printable += count;
    else if (byte !== CR && byte !== LF) controls += count;
  });
  return {
    hasCrLf: pairs > 0,
    isText: counts[NUL] === 0 && counts[CR] === pairs && printable >= controls * PRINTABLE_PER_CONTROL,
  };
}

export async function* withLineFeeds(content: Content): AsyncIterable<Buffer> {
  let held = '';
  for await (const chunk of content.chunks()) {
    const text = held + chunk.toString('latin1');
    held = text.endsWith('\r') ? '\r' : '';
    yield Buffer.from(text.slice(0, text.length - held.length).replaceAll('\r\n', '\n'), 'latin1');
  }
  yield Buffer.from(held);
}
