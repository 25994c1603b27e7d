/** A parts list as CSV (RFC 4180) that a spreadsheet can open safely. */
import type { ListedPart } from './bom.ts';

const COLUMNS = [
  'name',
  'title',
  'count',
  'type',
  'number',
  'revision',
  'description',
  'material',
  'storey',
] as const;
/** Without this mark, Excel reads UTF-8 as a local encoding. */
const BYTE_ORDER_MARK = '\ufeff';
/** A spreadsheet runs such a cell as a formula, even in quotes. Some also take the full-width forms of these signs. */
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/;

export function partsAsCsv(parts: ListedPart[]): string {
  const rows = parts.map((part) => COLUMNS.map((column) => cellOf(part[column])));
  return BYTE_ORDER_MARK + [COLUMNS, ...rows].map((cells) => `${cells.join(',')}\r\n`).join('');
}

/** Every text is quoted, which is all that CSV has for saying that `007` is no number. */
function cellOf(value: string | number | undefined): string {
  if (typeof value !== 'string') return String(value ?? '');
  return `"${FORMULA.test(value) ? "'" : ''}${value.replaceAll('"', '""')}"`;
}
