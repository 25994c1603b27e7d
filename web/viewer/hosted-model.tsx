import { lazy } from 'react';
import { useApi } from '../api/queries.ts';
import { CrashGuard } from '../components/crash-guard.tsx';
import { DiagnosticTable } from '../components/diagnostic-table.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { loadMesh } from './load-mesh.ts';
import type { ModelViewProps } from './model-view.tsx';

const ModelView = lazy(() => import('./model-view.tsx'));

/** Shows nothing, and loads no 3D code, for a model that has no geometry and lacks nothing. */
export function HostedScene(props: Omit<ModelViewProps, 'loadMesh'>) {
  const { nodes, diagnostics } = props.scene;
  return (
    <>
      {nodes.some(({ mesh }) => mesh) && (
        <CrashGuard>
          <ModelView {...props} loadMesh={loadMesh} />
        </CrashGuard>
      )}
      {diagnostics.length > 0 && (
        <Panel title="Missing or damaged" note="the rest of the model is shown">
          <DiagnosticTable diagnostics={diagnostics} withFile />
        </Panel>
      )}
    </>
  );
}

export function HostedModel({
  address,
  withOrphans,
  ...view
}: { address: string; withOrphans?: boolean } & Pick<ModelViewProps, 'anchor' | 'compact'>) {
  return (
    <Loaded
      query={useApi('GET /scene', { uri: address, orphans: withOrphans ? '1' : undefined })}
      what="the 3D view"
    >
      {(scene) => <HostedScene scene={scene} {...view} />}
    </Loaded>
  );
}
