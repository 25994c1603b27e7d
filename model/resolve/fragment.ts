import type { Content } from '../content/content.ts';
import { isUuid } from '../p21/anchor-names.ts';
import type { Finding } from '../p21/diagnostics.ts';
import { entriesOf, type InterfaceEntries } from '../p21/file-interface.ts';
import { type PopulationEntry, schemaPopulation } from '../p21/header.ts';
import type { ExchangeFile, FileInterface } from '../p21/read.ts';
import type { Anchor, Reference } from '../p21/value.ts';
import { absoluteAddress, withoutFragment } from '../sources/address.ts';
import type { Translation } from '../xml/translate.ts';

/** One opened file of a model. Its interface is in hand; the rest is read when first asked for. */
export class Fragment {
  readonly uri: string;
  /** The file's text. It is always Part 21, even if the file is XML. */
  readonly text: Content;
  /** This is set if the file is Part 29 XML, of which `text` is a translation. */
  readonly xml: Translation | undefined;
  readonly interface: FileInterface;
  /** The interface's anchors and references, without the memory that a long one's lists take. */
  readonly entries: InterfaceEntries;
  readonly encoding: string | undefined;
  #pins: Map<string, PopulationEntry[]> | undefined;
  #pinsDigests: boolean | undefined;
  readonly #read: () => Promise<ExchangeFile>;
  #data: Promise<ExchangeFile> | undefined;

  constructor(
    file: Pick<Fragment, 'uri' | 'text' | 'interface' | 'encoding' | 'xml'>,
    read: () => Promise<ExchangeFile>,
  ) {
    this.uri = file.uri;
    this.text = file.text;
    this.xml = file.xml;
    this.interface = withFindingsOf(file.xml, file.interface);
    this.entries = entriesOf(this.interface);
    this.encoding = file.encoding;
    this.#read = read;
  }

  /** The entries of its SCHEMA_POPULATION, by absolute address. */
  get pins(): Map<string, PopulationEntry[]> {
    this.#pins ??= Map.groupBy(schemaPopulation(this.interface), ({ uri }) =>
      withoutFragment(absoluteAddress(uri, this.uri) ?? ''),
    );
    return this.#pins;
  }

  /** Whether any of `pins` has a digest. A master lists every fragment without one, and `pins` is then slow to make. */
  get pinsDigests(): boolean {
    this.#pinsDigests ??= schemaPopulation(this.interface).some(({ digest }) => digest !== null);
    return this.#pinsDigests;
  }

  data(): Promise<ExchangeFile> {
    const { xml } = this;
    this.#data ??= this.#read().then((data) =>
      xml ? { ...withFindingsOf(xml, data), interface: withFindingsOf(xml, data.interface) } : data,
    );
    return this.#data;
  }

  anchor(name: string): Anchor | undefined {
    return this.entries.anchors.named(name);
  }

  /** The anchor that a link by this name leads to. A UUID may be in another case, if only one anchor fits. */
  linkedAnchor(name: string): Anchor | undefined {
    const exact = this.anchor(name);
    if (exact || !isUuid(name)) return exact;
    const [only, rival] = this.entries.anchors.alike(name);
    return rival ? undefined : only;
  }

  /** Finds a reference by its name. `#1` and `@1` count as the same name. */
  reference(id: string): Reference | undefined {
    return this.entries.references.named(id.slice(1));
  }
}

function withFindingsOf<Read extends { findings: Finding[] }>(
  xml: Translation | undefined,
  read: Read,
): Read {
  return xml
    ? { ...read, findings: [...xml.findings, ...read.findings], ...(xml.fatal && { fatal: xml.fatal }) }
    : read;
}
