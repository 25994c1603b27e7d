import { readFile } from 'node:fs/promises';
import { Failure } from '../../../model/failure.ts';
import { inspect } from '../../../model/operations/inspect.ts';
import type { Resolver } from '../../../model/resolve/resolver.ts';
import { gltfOf } from '../../../model/scene/gltf.ts';
import { drawableGeometryOf } from '../../../model/scene/mesh.ts';
import { buildScene } from '../../../model/scene/scene.ts';
import { BUILT } from '../../built.ts';

/** One page that shows a model and its interface from a folder, with no server: its code, scene and meshes are all inside. */
export async function standaloneViewer(resolver: Resolver, uri: string): Promise<string> {
  const [meshes, failures]: [Record<string, string>, Record<string, string>] = [{}, {}];
  const scene = await buildScene(resolver, uri, async (key, excerpt) => {
    if (key in meshes || key in failures) return;
    try {
      meshes[key] = gltfOf(await drawableGeometryOf(excerpt)).toString('base64');
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      failures[key] = error.message;
    }
  });
  const { name, schemas, anchors, references } = await inspect(resolver, uri, {
    interfaceOnly: true,
    listFunctions: false,
  });
  // Addresses of the machine that packed it mean nothing to the reader, and would make the archive differ from place to place.
  const folder = new URL('.', (await resolver.open(uri)).uri).href;
  const data = JSON.stringify({
    name,
    schemas,
    anchors,
    references,
    meshes,
    failures,
    scene,
  }).replaceAll(folder, '');
  const [code, style] = await Promise.all(
    ['js', 'css'].map((ending) => readFile(`${BUILT}/standalone/viewer.${ending}`, 'utf8')),
  );
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
<style>${style}</style></head><body><div id="app"></div>
<script id="model" type="application/json">${data.replaceAll('<', '\\u003c')}</script>
<script>${code?.replace(/<(\/script|!--)/gi, '\\x3c$1')}</script></body></html>
`;
}
