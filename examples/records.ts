import { newHeader } from '../model/p21/header.ts';
import { FILE_END, writeInterface } from '../model/p21/write.ts';

/** The instances of a plain file, numbered as they are added. */
export class Records {
  readonly #lines: string[] = [];

  /** Takes the text of an instance, and gives its name, such as `#12`. */
  readonly add = (record: string): string =>
    `#${this.#lines.push(`#${this.#lines.length + 1}=${record};\n`)}`;

  file(name: string, schema: string): string {
    const header = newHeader({ name, description: name, schemas: [schema], stamp: new Date('2026-01-01') });
    const data = `DATA;\n${this.#lines.join('')}ENDSEC;\n`;
    return writeInterface({ header, anchors: [], references: [] }) + data + FILE_END;
  }
}
