/** Finds the real product behind each stub of a file, and says why wherever there is none. */
import { Failure } from '../failure.ts';
import {
  type Diagnostic,
  describeFinding,
  error,
  type Fault,
  isError,
  warning,
  wholeFileError,
} from '../p21/diagnostics.ts';
import { percentDecoded } from '../p21/tokens.ts';
import { type Citation, type CitedFile, citationsIn } from '../product/external-references.ts';
import { type OutlinedProduct, outlineOf, titleOf } from '../product/outline.ts';
import { lastSegment } from '../sources/address.ts';
import { folded } from '../sources/spellings.ts';
import { type FoundFile, findPartFile, NOT_FOLLOWED, offsetOfDocument, stubFault } from './cited-files.ts';
import type { Fragment } from './fragment.ts';
import type { Resolver } from './resolver.ts';
import { reasonOf } from './trace.ts';

/** A stub that has been followed. `fragment` is the file with the real product. */
export interface External extends FoundFile {
  stub: OutlinedProduct;
  real: OutlinedProduct;
  /** All the documents that name the file. Some exporters write one for each occurrence. */
  documents: string[];
  /** The products of that file which are no other's components, the real one included. */
  tops: OutlinedProduct[];
}

const MOST_NAMED = 5;

/** Use one per survey: it keeps what it has learned of each file, which many stubs may name. */
export class Externals {
  readonly #resolver: Resolver;
  readonly #inTurn: <Result>(read: () => Promise<Result>) => Promise<Result>;
  readonly #tops = new Map<Fragment, Promise<OutlinedProduct[]>>();

  /** `inTurn` limits how many files are read at once. */
  constructor(resolver: Resolver, inTurn: <Result>(read: () => Promise<Result>) => Promise<Result>) {
    this.#resolver = resolver;
    this.#inTurn = inTurn;
  }

  async of(holder: Fragment): Promise<{ externals: External[]; faults: Fault[] }> {
    const citations = await citationsIn(await holder.data());
    const outcomes = await Promise.all(
      citations.map((each) => (each.product.isEmpty ? this.#follow(holder, each) : undefined)),
    );
    const [externals, faults] = [[] as External[], [] as Fault[]];
    for (const [at, outcome] of outcomes.entries()) {
      if (outcome && 'severity' in outcome) faults.push(outcome);
      else {
        if (outcome) externals.push(outcome);
        faults.push(...(await passedOver(holder, citations[at] as Citation, outcome?.file)));
      }
    }
    return { externals, faults: [...faults, ...(await doubtsAbout(holder, externals))] };
  }

  async #follow(holder: Fragment, stub: Citation): Promise<External | Fault> {
    const found = await findPartFile(this.#resolver, holder, stub);
    if ('severity' in found) return found;
    const { file, fragment } = found;
    const fault = (code: string, cause: string): Promise<Fault> => stubFault(holder, stub, file, code, cause);
    try {
      const tops = await this.#topsOf(fragment);
      const real = realProduct(stub.product, tops);
      const documents = stub.files.filter(({ name }) => name === file.name).map(({ document }) => document);
      if (real) return { ...found, stub: stub.product, real, documents, tops };
      const { fatal, findings } = await fragment.data();
      const damage = fatal ?? findings.find(isError);
      if (damage) return fault(damage.code, `${fragment.uri}, ${describeFinding(damage)}`);
      return fault(
        NOT_FOLLOWED,
        tops.length === 0
          ? 'It holds no product. Export the part again as a plain STEP file.'
          : `It holds several products (${titlesOf(tops)}), and none has that name. Export them as one part or one assembly.`,
      );
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      return fault(reasonOf(thrown), thrown.message);
    }
  }

  #topsOf(fragment: Fragment): Promise<OutlinedProduct[]> {
    const read = async (): Promise<OutlinedProduct[]> => {
      const data = await fragment.data();
      return data.fatal ? [] : (await outlineOf(data)).filter(({ isComponent }) => !isComponent);
    };
    const tops = this.#tops.get(fragment) ?? this.#inTurn(read);
    this.#tops.set(fragment, tops);
    return tops;
  }
}

function realProduct(stub: OutlinedProduct, tops: OutlinedProduct[]): OutlinedProduct | undefined {
  const namesakes = tops.filter((top) => sharesName(stub, top));
  const sameId = namesakes.filter(({ id }) => id === stub.id);
  for (const fitting of [sameId, namesakes, tops]) {
    // A raw material, or a second view of the product, is listed beside it without a shape.
    const shaped = fitting.filter(({ isEmpty }) => !isEmpty);
    const [only, rival] = shaped.length > 0 ? shaped : fitting;
    if (only && !rival) return only;
  }
  return undefined;
}

function namesOf({ id, name }: OutlinedProduct): string[] {
  return [id, name].filter(Boolean).map(folded);
}

function sharesName(a: OutlinedProduct, b: OutlinedProduct): boolean {
  return namesOf(a).some((name) => namesOf(b).includes(name));
}

function titlesOf(products: OutlinedProduct[]): string {
  return (
    products.slice(0, MOST_NAMED).map(titleOf).join(', ') + (products.length > MOST_NAMED ? ' and more' : '')
  );
}

/** A product that has its shape, of its own or from the `followed` file, takes none from another STEP file. */
async function passedOver(
  holder: Fragment,
  { product, files }: Citation,
  followed?: CitedFile,
): Promise<Fault[]> {
  const isHolder = (address: string): boolean =>
    folded(percentDecoded(address)) === folded(lastSegment(holder.uri));
  const file = files.find(
    ({ format, name, addresses }) =>
      format === 'step' && name !== followed?.name && !addresses.some(isHolder),
  );
  if (!file) return [];
  const has = followed ? `its shape from ${followed.name}` : 'geometry or components of its own';
  const message = `${titleOf(product)} has ${has}, so ${file.name} is not read. Remove the reference if it is out of date.`;
  return [warning(NOT_FOLLOWED, message, await offsetOfDocument(holder, file))];
}

/** Finds the stubs that may have been given the wrong file. */
async function doubtsAbout(holder: Fragment, externals: External[]): Promise<Fault[]> {
  const faults: Fault[] = [];
  const firsts = new Map<Fragment, External>();
  for (const external of externals) {
    const { file, fragment, stub, real } = external;
    const first = firsts.get(fragment) ?? external;
    firsts.set(fragment, first);
    if (!mayBeOnePath(first, external)) {
      const message = `${first.file.name} for ${titleOf(first.stub)} and ${file.name} for ${titleOf(stub)} both lead to ${fragment.uri}. Put each file into a folder that is named as in its path.`;
      faults.push(error('same-part-file', message, await offsetOfDocument(holder, file)));
    } else if (namesOf(stub).length > 0 && namesOf(real).length > 0 && !sharesName(stub, real)) {
      const message = `${file.name} holds ${titleOf(real)}, which stands in for ${titleOf(stub)}. Check that it is the right file.`;
      faults.push(warning('other-product', message, await offsetOfDocument(holder, file)));
    }
  }
  return faults;
}

/** Two paths may mean one file if one is the end of the other. */
function mayBeOnePath(...both: [External, External]): boolean {
  const [a = [], b = []] = both.map(({ file }) => file.addresses.map(percentDecoded).map(folded));
  return a.includes(b[0] as string) || b.includes(a[0] as string);
}

/** A file is taken in whole, so a product in it that no stub stands for would lie at the model's origin. */
export function unplacedProducts(externals: External[]): Map<Fragment, Diagnostic> {
  const found = new Map<Fragment, Diagnostic>();
  for (const [fragment, uses] of Map.groupBy(externals, (each) => each.fragment)) {
    const placed = uses.map(({ real }) => real);
    // A second view of a placed product has its id and its name.
    const keys = new Set(placed.map(({ id, name }) => `${id}\n${name}`));
    const others = (uses[0] as External).tops.filter(
      ({ id, name, isEmpty }) => !isEmpty && !keys.has(`${id}\n${name}`),
    );
    if (others.length === 0) continue;
    const message = `Besides ${titlesOf([...new Set(placed)])}, the file holds ${titlesOf(others)}, which the assembly does not place. Export each part in a file of its own.`;
    found.set(fragment, wholeFileError(fragment.uri, 'unplaced-product', message));
  }
  return found;
}
