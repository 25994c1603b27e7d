/** A data folder is kept as a ZIP, since git would not keep its empty folders and the repositories in it. */
import { createWriteStream, mkdirSync, readdirSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import yauzl from 'yauzl';
import yazl from 'yazl';

export async function zipFolder(folder, output) {
  const zip = new yazl.ZipFile();
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name);
    if (entry.isDirectory()) zip.addEmptyDirectory(relative(folder, path));
    // Git copies its sample hooks into every repository. They never run, and are not ours to publish.
    else if (!path.endsWith('.sample')) zip.addFile(path, relative(folder, path));
  }
  zip.end();
  await pipeline(zip.outputStream, createWriteStream(output));
}

export async function unzipFolder(path, folder) {
  const zip = await promisify(yauzl.open)(path, { autoClose: false });
  const entries = [];
  await new Promise((resolve, reject) =>
    zip
      .on('entry', (entry) => entries.push(entry))
      .on('end', resolve)
      .on('error', reject),
  );
  for (const entry of entries) {
    const target = join(folder, entry.fileName);
    const isFolder = entry.fileName.endsWith('/');
    mkdirSync(isFolder ? target : dirname(target), { recursive: true });
    if (!isFolder)
      await pipeline(await promisify(zip.openReadStream).call(zip, entry), createWriteStream(target));
  }
  zip.close();
}
