import { lazy } from 'react';
import type { Scene } from '../../server/api.ts';
import { useApi } from '../api/queries.ts';
import { CrashGuard } from '../components/crash-guard.tsx';
import { DiagnosticTable } from '../components/diagnostic-table.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';
import type { ModelViewProps } from './model-view.tsx';
import { useGrowingScene } from './use-growing-scene.ts';

const ServerView = lazy(() => import('./server-view.tsx'));

/** Shows nothing, and loads no 3D code, for a model that has no geometry and lacks nothing. */
export function HostedScene(props: Omit<ModelViewProps, 'loadMeshes'>) {
  const { nodes, diagnostics, unlisted } = props.scene;
  const hasErrors = diagnostics.some(({ severity }) => severity === 'error');
  return (
    <>
      {(Boolean(unlisted?.size) || nodes.some(({ mesh }) => mesh)) && (
        <CrashGuard>
          <ServerView {...props} />
        </CrashGuard>
      )}
      {diagnostics.length > 0 && (
        <Panel title={hasErrors ? 'Missing or damaged' : 'Not shown'} note="the rest of the model is shown">
          <DiagnosticTable diagnostics={diagnostics} withFile />
        </Panel>
      )}
    </>
  );
}

type View = { withOrphans?: boolean } & Pick<ModelViewProps, 'anchor' | 'compact'>;

export function HostedModel({ address, ...view }: { address: string } & View) {
  const query = useApi('GET /scene', {
    uri: address,
    orphans: view.withOrphans ? '1' : undefined,
    piece: '1',
  });
  return (
    <Loaded query={query} what="the 3D view">
      {(first) => <GrowingModel key={identityOf(first)} first={first} {...view} />}
    </Loaded>
  );
}

function GrowingModel({ first, withOrphans = false, ...view }: { first: Scene } & View) {
  const { scene, open, failure } = useGrowingScene(first, withOrphans);
  return (
    <>
      <HostedScene scene={scene} onOpen={open} {...view} />
      {failure && (
        <Notice tone="bad" title="Some of the model could not be loaded">
          {failure}
        </Notice>
      )}
    </>
  );
}

const identities = new WeakMap<Scene, number>();
let lastIdentity = 0;

/** An answer that is fetched again stays the same object unless it differs. */
function identityOf(scene: Scene): number {
  if (!identities.has(scene)) identities.set(scene, ++lastIdentity);
  return identities.get(scene) as number;
}
