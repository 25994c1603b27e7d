import { collect } from '../../model/content/content.ts';
import { release } from '../../model/index.ts';
import { standingOf } from '../../model/release/standing.ts';
import { resolver } from './exports.ts';

/** Releases an address of a `folderWith`, writes the file, and gives the codes of the warnings. */
export async function releaseIn({ uri, write }, address, output) {
  const { content, diagnostics } = await release(resolver(), uri(address), { output: uri(output) });
  write({ [output]: await collect(content.chunks()) });
  return diagnostics.map(({ code }) => code);
}

export async function stateOf(uri) {
  const reading = resolver();
  return (await standingOf(reading, await reading.open(uri))).state;
}
