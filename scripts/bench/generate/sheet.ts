/** Writes the files of a generated model in the form that `split` gives them, without holding the whole model. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Takes each file of a model as it is made. */
export type Sink = (name: string, text: string) => void;

export function intoFolder(folder: string): Sink {
  mkdirSync(folder, { recursive: true });
  return (name, text) => writeFileSync(join(folder, name), text);
}

/** Spells a number as the writer does, to six decimals. */
export function real(number: number): string {
  const text = String(Math.round(number * 1e6) / 1e6 || 0);
  return text.includes('.') ? text : `${text}.`;
}

/** One file in the making. */
export class Sheet {
  readonly anchors: [name: string, item: string][] = [];
  readonly #imports = new Map<string, string>();
  readonly #instances: string[] = [];
  #count = 0;

  /** Adds an instance, and gives its name. */
  add(record: string, anchor?: string): string {
    const id = `#${++this.#count}`;
    this.#instances.push(`${id}=${record};\n`);
    if (anchor) this.anchors.push([anchor, id]);
    return id;
  }

  /** Gives the name under which an address is imported. */
  use(address: string): string {
    if (!this.#imports.has(address)) this.#imports.set(address, `#${++this.#count}`);
    return this.#imports.get(address) as string;
  }

  /** The file as a fragment, or with `entities` for its header as a master. */
  fragment(name: string, schema: string, entities = ''): string {
    const section = (keyword: string, lines: string[]): string =>
      lines.length > 0 ? `${keyword};\n${lines.join('')}ENDSEC;\n` : '';
    const anchors = this.anchors.map(([anchor, item]) => `<${anchor}>=${item};\n`);
    const references = [...this.#imports].map(([address, id]) => `${id}=<${address}>;\n`);
    const sections = section('ANCHOR', anchors) + section('REFERENCE', references);
    return this.#file("('','Split by Anchorage'),'4;2'", name, schema, entities, sections);
  }

  /** The file as a CAD system would save it. It must import nothing. */
  plain(name: string, schema: string): string {
    return this.#file("(''),'2;1'", name, schema, '', '');
  }

  #file(description: string, name: string, schema: string, entities: string, sections: string): string {
    return (
      `ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(${description});\n` +
      `FILE_NAME('${name}','2026-01-01T00:00:00',(''),(''),'','','');\nFILE_SCHEMA(('${schema}'));\n` +
      `${entities}ENDSEC;\n${sections}DATA;\n${this.#instances.join('')}ENDSEC;\nEND-ISO-10303-21;\n`
    );
  }
}
