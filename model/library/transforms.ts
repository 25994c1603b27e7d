/** The operations that make new files from a model. Of these, only `split` writes them to disk. */
import * as converting from '../operations/convert.ts';
import * as embedding from '../operations/embed.ts';
import * as exposing from '../operations/expose/expose.ts';
import * as flattening from '../operations/flatten.ts';
import * as packing from '../operations/pack/pack.ts';
import * as releasing from '../operations/release/release.ts';
import { splitAndSettle } from '../operations/release/split.ts';
import * as fragments from '../operations/split/fragments.ts';
import type * as splitting from '../operations/split/split.ts';
import type { Resolver } from '../resolve/resolver.ts';
import {
  type Address,
  address,
  asPathFailure,
  localAddress,
  outputUriOf,
  pathOf,
  uriOf,
} from './addresses.ts';
import { flag, listOf, object, recordOf, requireArguments, shape, text } from './arguments.ts';
import { checkedUri, type OptionsOf, type ResultOf, SAMENESS } from './operation.ts';

type WithOutput<Options> = Omit<Options, 'output'> & { output: Address };

/**
 * Splits a model into the folder `output`. If that holds an earlier split, its parts keep their names, and a
 * fragment that means the same stays untouched. `tolerance` and `exact` are as for `diff`.
 *
 * @example
 * console.log(await split(resolver, 'assembly.stp', { output: 'assembly' }));
 */
export async function split(
  resolver: Resolver,
  model: Address,
  options: WithOutput<splitting.SplitOptions>,
): ResultOf<typeof splitting.split> {
  const uri = checkedUri('split', resolver, model, options, {
    output: localAddress,
    partial: flag,
    replace: flag,
    ...SAMENESS,
  });
  requireArguments('split', { options: [options, shape({ output: localAddress })] });
  return splitAndSettle(resolver, uri, { ...options, output: pathOf(options.output) }).catch(asPathFailure);
}

/**
 * Gives the files of a split model, with the master file last, and does not write them.
 *
 * @example
 * const { files } = await splitFragments(resolver, 'assembly.stp');
 * console.log(files.map(({ name }) => name));
 */
export async function splitFragments(
  resolver: Resolver,
  model: Address,
  options: Pick<OptionsOf<typeof fragments.splitFragments>, 'partial' | 'additions'> = {},
): ResultOf<typeof fragments.splitFragments> {
  const uri = checkedUri('splitFragments', resolver, model, options, { partial: flag, additions: object });
  return fragments.splitFragments(resolver, uri, options);
}

/**
 * Gives an interface file, which names an export's instances and pins its digest. `output` is where you will
 * keep it. If an interface file is there already, its anchors and tags are kept.
 *
 * @example
 * const exposed = await expose(resolver, 'export.stp', { output: 'block.stp' });
 * await fs.writeFile('block.stp', exposed.text);
 */
export async function expose(
  resolver: Resolver,
  model: Address,
  options: WithOutput<exposing.ExposeOptions>,
): ResultOf<typeof exposing.expose> {
  const uri = checkedUri('expose', resolver, model, options, {
    output: address,
    anchors: recordOf(text),
    tags: listOf(shape({ anchor: text, tag: text, text })),
    fresh: flag,
  });
  requireArguments('expose', { options: [options, shape({ output: address })] });
  return exposing.expose(resolver, uri, { ...options, output: outputUriOf(options.output) });
}

/**
 * Gives a file that releases a model for manufacturing as it is now. An address such as `assembly#bolt` releases
 * that part alone. `output` is where you will keep the file. The release is withdrawn if the geometry changes.
 *
 * @example
 * const released = await release(resolver, 'assembly#bolt', { output: 'bolt.release.stp' });
 * await fs.writeFile('bolt.release.stp', released.content.chunks());
 */
export async function release(
  resolver: Resolver,
  model: Address,
  options: WithOutput<releasing.ReleaseOptions>,
): ResultOf<typeof releasing.release> {
  const uri = checkedUri('release', resolver, model, options, { output: address });
  requireArguments('release', { options: [options, shape({ output: address })] });
  return releasing.release(resolver, uri, { output: outputUriOf(options.output) });
}

/**
 * Gives a linked model as one plain Edition 2 file. It throws `Incomplete` if something is missing, unless
 * `partial` is set.
 *
 * @example
 * const flat = await flatten(resolver, 'assembly');
 * await fs.writeFile('flat.stp', flat.chunks());
 */
export async function flatten(
  resolver: Resolver,
  model: Address,
  options: OptionsOf<typeof flattening.flatten> = {},
): ResultOf<typeof flattening.flatten> {
  const uri = checkedUri('flatten', resolver, model, options, { partial: flag });
  return flattening.flatten(resolver, uri, options);
}

/**
 * Gives a linked model as an Edition 3 archive. The same files always give the same bytes.
 *
 * @example
 * const archive = await pack(resolver, 'assembly', { vendor: true });
 * await fs.writeFile('assembly.zip', archive.chunks());
 */
export async function pack(
  resolver: Resolver,
  model: Address,
  options: OptionsOf<typeof packing.pack> = {},
): ResultOf<typeof packing.pack> {
  const uri = checkedUri('pack', resolver, model, options, { vendor: flag, partial: flag, page: text });
  return packing.pack(resolver, uri, options);
}

/**
 * Gives one file in the published form of Part 21 or, if `output` ends in `.xml`, of Part 29. There is no
 * `text` if the file has an error.
 *
 * @example
 * const { text } = await convert(resolver, 'block.stp', 'block.xml');
 * if (text) await fs.writeFile('block.xml', text);
 */
export async function convert(
  resolver: Resolver,
  model: Address,
  output: Address,
): ResultOf<typeof converting.convert> {
  const uri = checkedUri('convert', resolver, model, {}, {});
  requireArguments('convert', { output: [output, address] });
  return converting.convert(resolver, uri, outputUriOf(output));
}

/**
 * Gives a file with a script in its header. Every other byte stays as it was.
 *
 * @example
 * const { chunks } = await embed(resolver, 'block.stp', 'rules.js');
 * await fs.writeFile('block.scripted.stp', chunks);
 */
export async function embed(
  resolver: Resolver,
  model: Address,
  script: Address,
  options: embedding.EmbedOptions = {},
): ResultOf<typeof embedding.embed> {
  const uri = checkedUri('embed', resolver, model, options, { reference: flag, dropSignatures: flag });
  requireArguments('embed', { script: [script, address] });
  return embedding.embed(resolver, uri, uriOf(script), options);
}
