/** Finds the files that a product's documents name. `externals.ts` then finds the product in them. */
import { Failure, noneOnFailure } from '../failure.ts';
import {
  type Diagnostic,
  describeFinding,
  error,
  type Fault,
  FaultLog,
  locate,
  warning,
} from '../p21/diagnostics.ts';
import { type Citation, type CitedFile, citationsIn } from '../product/external-references.ts';
import { titleOf } from '../product/outline.ts';
import { absoluteAddress, encodedPath, withoutFragment } from '../sources/address.ts';
import type { Fragment } from './fragment.ts';
import { addressesIn } from './rebase.ts';
import type { Resolver } from './resolver.ts';
import { reasonOf } from './trace.ts';

export interface FoundFile {
  file: CitedFile;
  /** The address at which it was found, spelled as the file is. */
  address: string;
  fragment: Fragment;
}

/** The code for a shape that is in another format, or in a file that does not tell which product is meant. */
export const NOT_FOLLOWED = 'not-followed';

/** Opens the first of a file's addresses at which there is anything. Throws a `Failure` if there is none. */
export async function openCited(resolver: Resolver, holder: Fragment, file: CitedFile): Promise<FoundFile> {
  const misses = new Map<string, Failure>();
  const openAt = async (address: string, written: string): Promise<FoundFile | undefined> => {
    try {
      const fragment = await resolver.follow(holder, address);
      // A part in another folder may have the name of its assembly.
      return fragment === holder ? undefined : { file, address, fragment };
    } catch (thrown) {
      if (!(thrown instanceof Failure) || (thrown.code !== 'no-file' && mayLinkTo(resolver, holder, address)))
        throw thrown;
      if (address === written) misses.set(address, thrown);
      return undefined;
    }
  };
  for (const address of file.addresses) {
    let found = await openAt(address, address);
    const mayRespell = !found && !URL.canParse(address) && mayLinkTo(resolver, holder, address);
    for (const other of mayRespell ? await resolver.spellings.of(address, holder.uri) : [])
      found ??= await openAt(other, address);
    if (found) return found;
  }
  throw (
    misses.get(encodedPath(file.name.replaceAll('\\', '/'))) ??
    [...misses.values()].at(-1) ??
    new Failure('no-file', 'There is no such file beside the model. Put it there.')
  );
}

function mayLinkTo(resolver: Resolver, holder: Fragment, address: string): boolean {
  try {
    resolver.target(holder, address);
    return true;
  } catch (thrown) {
    return noneOnFailure(thrown) ?? false;
  }
}

/** The first of a stub's files that is Part 21 by its content, or else why the likeliest cannot be followed. */
export async function findPartFile(
  resolver: Resolver,
  holder: Fragment,
  stub: Citation,
): Promise<FoundFile | Fault> {
  const faults: Fault[] = [];
  for (const file of stub.files) {
    const fail = async (code: string, cause: string): Promise<number> =>
      faults.push(await stubFault(holder, stub, file, code, cause));
    try {
      const found = await openCited(resolver, holder, file);
      const { fatal } = found.fragment.interface;
      if (!fatal) return found;
      if (fatal.code === 'not-part-21') await fail(NOT_FOLLOWED, fatal.message);
      else await fail(fatal.code, `${found.fragment.uri}, ${describeFinding(fatal)}`);
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      if (thrown.code === 'no-file' && file.format === 'cad')
        await fail(
          NOT_FOLLOWED,
          'The file is missing, and its name says that it is not STEP. Export the assembly and its parts as STEP.',
        );
      else await fail(thrown.code === 'unreadable' ? NOT_FOLLOWED : reasonOf(thrown), thrown.message);
    }
  }
  return faults.find(({ severity }) => severity === 'error') ?? (faults[0] as Fault);
}

/** A part may rightly have no shape and only a data sheet, so that is no more than a warning. */
export async function stubFault(
  holder: Fragment,
  { product }: Citation,
  file: CitedFile,
  code: string,
  cause: string,
): Promise<Fault> {
  const [title, offset] = [titleOf(product), await offsetOfDocument(holder, file)];
  return file.isShape
    ? error(code, `The shape of ${title} is in ${file.name}, which cannot be followed. ${cause}`, offset)
    : warning(
        NOT_FOLLOWED,
        `${title} has no shape, and its document ${file.name} gives it none. If it should have one, export it as STEP.`,
        offset,
      );
}

export async function offsetOfDocument(holder: Fragment, { document }: CitedFile): Promise<number> {
  return (await (await holder.data()).offsetOf(document)) ?? 0;
}

export async function stubsIn(holder: Fragment): Promise<Citation[]> {
  return (await citationsIn(await holder.data())).filter(({ product }) => product.isEmpty);
}

/** For work on one file alone: a warning for each stub whose file cannot be followed. */
export async function stubWarnings(resolver: Resolver, holder: Fragment): Promise<Diagnostic[]> {
  const found = await Promise.all(
    (await stubsIn(holder)).map((stub) => findPartFile(resolver, holder, stub)),
  );
  const log = new FaultLog(resolver.limits.diagnosticsPerCode);
  for (const each of found) if ('severity' in each) log.add({ ...each, severity: 'warning' });
  return (await locate(holder.text, log.faults())).map((finding) => ({ ...finding, uri: holder.uri }));
}

/** The addresses of the other files that a file names by relative addresses, whether through links or documents. */
export async function filesNamedBy(resolver: Resolver, holder: Fragment): Promise<string[]> {
  const named = addressesIn(holder.interface).map((address) =>
    absoluteAddress(withoutFragment(address), holder.uri),
  );
  for (const { files } of await citationsIn(await holder.data()))
    for (const file of files) {
      const addresses = file.addresses.filter((address) => !URL.canParse(address));
      named.push(
        (await openCited(resolver, holder, { ...file, addresses }).catch(noneOnFailure))?.fragment.uri,
      );
    }
  return named.filter((uri): uri is string => uri !== undefined && uri !== holder.uri);
}
