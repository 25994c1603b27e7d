import type { Content } from '../content/content.ts';
import { type PopulationEntry, schemaPopulation } from '../p21/header.ts';
import type { ExchangeFile, FileInterface } from '../p21/read.ts';
import type { Anchor, Reference } from '../p21/value.ts';
import { absoluteAddress, withoutFragment } from './address.ts';

/** One opened file of a model. Its interface is in hand; the rest is read when first asked for. */
export class Fragment {
  readonly uri: string;
  readonly text: Content;
  readonly interface: FileInterface;
  readonly encoding: string | undefined;
  /** The entries of its SCHEMA_POPULATION, by absolute address. */
  readonly pins = new Map<string, PopulationEntry[]>();
  readonly #read: () => Promise<ExchangeFile>;
  #data: Promise<ExchangeFile> | undefined;
  #anchors: Map<string, Anchor> | undefined;
  #references: Map<string, Reference> | undefined;

  constructor(
    file: Pick<Fragment, 'uri' | 'text' | 'interface' | 'encoding'>,
    read: () => Promise<ExchangeFile>,
  ) {
    this.uri = file.uri;
    this.text = file.text;
    this.interface = file.interface;
    this.encoding = file.encoding;
    this.#read = read;
    for (const entry of schemaPopulation(file.interface)) {
      const target = withoutFragment(absoluteAddress(entry.uri, file.uri) ?? '');
      this.pins.set(target, [...(this.pins.get(target) ?? []), entry]);
    }
  }

  data(): Promise<ExchangeFile> {
    this.#data ??= this.#read();
    return this.#data;
  }

  anchor(name: string): Anchor | undefined {
    this.#anchors ??= new Map(this.interface.anchors.map((anchor) => [anchor.name, anchor]));
    return this.#anchors.get(name);
  }

  /** `#` and `@` share one number space. */
  reference(id: string): Reference | undefined {
    this.#references ??= new Map(
      this.interface.references.map((reference) => [reference.id.slice(1), reference]),
    );
    return this.#references.get(id.slice(1));
  }
}
