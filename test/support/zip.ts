import { ZipFile } from 'yazl';
import { collect } from '../../model/content/content.ts';

export function zip(members, compress = true) {
  const archive = new ZipFile();
  for (const [name, bytes] of Object.entries(members))
    archive.addBuffer(Buffer.from(bytes), name, { compress });
  archive.end();
  return collect(archive.outputStream);
}
