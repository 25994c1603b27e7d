/** The page that `pack --viewer` puts into an archive. All that it shows is inside it. */
import { useSyncExternalStore } from 'react';
import { createRoot } from 'react-dom/client';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import type { FileInterface, Scene } from '../../server/api.ts';
import { decoded } from '../address.ts';
import { Panel } from '../components/panel.tsx';
import { Table } from '../components/table.tsx';
import '../styles/theme.css';
import '../styles/layout.css';
import '../styles/controls.css';
import { ModelView } from './model-view.tsx';
import type { MeshLoader } from './shown.ts';

interface Packed extends Pick<FileInterface, 'name' | 'schemas' | 'anchors' | 'references'> {
  scene: Omit<Scene, 'uri'>;
  /** Why the other meshes could not be made. */
  failures: Record<string, string>;
  /** The meshes are encoded in Base64. */
  meshes: Record<string, string>;
}

const { name, schemas, anchors, references, scene, meshes, failures }: Packed = JSON.parse(
  document.getElementById('model')?.textContent ?? '',
);

const loadMeshes: MeshLoader = (ids) =>
  Promise.all(
    ids.map(async (id) => {
      const mesh = meshes[id];
      if (mesh === undefined) return { id, failure: failures[id] ?? '' };
      const { buffer } = Uint8Array.from(atob(mesh), (character) => character.charCodeAt(0));
      return { id, file: (await new GLTFLoader().parseAsync(buffer, '')).scene };
    }),
  );

function onHashChange(listener: () => void): () => void {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

function plain(value: unknown): string {
  return value !== null && typeof value === 'object'
    ? Object.values(value).map(plain).join(', ')
    : String(value ?? '$');
}

function Page() {
  const hash = useSyncExternalStore(onHashChange, () => location.hash);
  const title = scene.nodes[0]?.title || name || 'Model';
  return (
    <main className="stack">
      <title>{title}</title>
      <div>
        <h1>{title}</h1>
        <p className="quiet">{schemas.join(', ')}</p>
      </div>
      {scene.nodes.some(({ mesh }) => mesh) && (
        <ModelView scene={scene} loadMeshes={loadMeshes} anchor={decoded(hash.slice(1))} />
      )}
      {scene.diagnostics.length > 0 && (
        <Panel title="Missing or damaged">
          <pre className="padded">
            {scene.diagnostics.map(({ uri, message }) => `${uri}: ${message}`).join('\n')}
          </pre>
        </Panel>
      )}
      <Panel title="Anchors" note="the names that other files can link to">
        <Table columns={['Name', 'Item', 'Tags']} rows={anchors} empty="None.">
          {(anchor) => (
            <>
              <td className="code">
                {Object.hasOwn(scene.anchors, anchor.name) ? (
                  <a href={`#${encodeURIComponent(anchor.name)}`} onClick={() => scrollTo(0, 0)}>
                    {anchor.name}
                  </a>
                ) : (
                  anchor.name
                )}
              </td>
              <td className="code">{plain(anchor.item)}</td>
              <td className="code">
                {Object.entries(anchor.tags)
                  .map(([tag, value]) => `${tag}: ${plain(value)}`)
                  .join('; ')}
              </td>
            </>
          )}
        </Table>
      </Panel>
      <Panel title="References" note="what the master file takes from others">
        <Table columns={['Name', 'Address']} rows={references} empty="None.">
          {({ id, uri }) => (
            <>
              <td className="code">{id}</td>
              <td className="code">{uri}</td>
            </>
          )}
        </Table>
      </Panel>
    </main>
  );
}

createRoot(document.getElementById('app') as HTMLElement).render(<Page />);
