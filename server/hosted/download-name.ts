import { lastSegment } from '../../model/sources/address.ts';
import { MASTERS } from '../../model/sources/source.ts';

/** A master file is known by its folder. */
export function fileNameOf(uri: string): string {
  const name = lastSegment(uri.replace(/\/$/, ''));
  return MASTERS.includes(name) ? fileNameOf(new URL('.', uri).href) : name;
}
