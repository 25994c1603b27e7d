/** Serves online-3d-viewer on loopback, with the libraries that it would fetch from elsewhere taken from `node_modules`. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import express from 'express';
import { CORPUS } from '../grow.ts';

const folderOf = (name: string): string =>
  fileURLToPath(import.meta.resolve(name)).replace(new RegExp(`(?<=node_modules/${name}/).*`), '');

/** The page sets its title to `drawn` once the model in `?file=` is on the screen, or to `failed`. */
const PAGE = `<!doctype html><div id="view" style="width:900px;height:600px"></div><script src="/viewer.js"></script><script>
const onModelLoaded = () => requestAnimationFrame(() => requestAnimationFrame(() => { document.title = 'drawn'; }));
const onModelLoadFailed = () => { document.title = 'failed'; };
addEventListener('error', onModelLoadFailed);
addEventListener('unhandledrejection', onModelLoadFailed);
new OV.EmbeddedViewer(document.getElementById('view'), { onModelLoaded, onModelLoadFailed })
  .LoadModelFromUrlList(['/corpus/' + new URLSearchParams(location.search).get('file')]);
</script>`;

export async function servePeerViewer(): Promise<{ url: string; close(): void }> {
  const app = express();
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const script = readFileSync(`${folderOf('online-3d-viewer')}build/engine/o3dv.min.js`, 'utf8').replace(
    /https:\/\/[\w.]+\/npm\/([\w-]+)@[\d.]+/g,
    `${url}/$1`,
  );
  app.get('/', (_, response) => void response.type('html').send(PAGE));
  app.get('/viewer.js', (_, response) => void response.type('js').send(script));
  for (const name of ['occt-import-js', 'web-ifc']) app.use(`/${name}`, express.static(folderOf(name)));
  app.use('/corpus', express.static(CORPUS));
  return { url, close: () => void server.close().closeAllConnections() };
}
