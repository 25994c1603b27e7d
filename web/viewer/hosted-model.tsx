import type { UseQueryResult } from '@tanstack/react-query';
import { lazy, type ReactNode } from 'react';
import type { Scene } from '../../server/api.ts';
import { useApi } from '../api/queries.ts';
import { CrashGuard } from '../components/crash-guard.tsx';
import { DiagnosticTable } from '../components/diagnostic-table.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';
import type { ModelViewProps } from './model-view.tsx';
import type { ShownScene } from './shown.ts';
import { useGrowingScene } from './use-growing-scene.ts';

const ServerView = lazy(() => import('./server-view.tsx'));

/** Whether a scene, or the first piece of one, has anything to draw. */
export function hasShapes({ nodes }: Pick<Scene, 'nodes'>): boolean {
  return nodes.some(({ mesh, more }) => mesh || more);
}

/** Shows nothing, and loads no 3D code, for a model that has no geometry and lacks nothing. */
export function HostedScene(props: Omit<ModelViewProps, 'loadMeshes'>) {
  const { diagnostics } = props.scene;
  const hasErrors = diagnostics.some(({ severity }) => severity === 'error');
  return (
    <>
      {hasShapes(props.scene) && (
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

type View = Omit<ModelViewProps, 'loadMeshes' | 'scene' | 'onOpen'>;

export function useFirstPiece(address: string, withOrphans = false, enabled = true): UseQueryResult<Scene> {
  return useApi(
    'GET /scene',
    { uri: address, orphans: withOrphans ? '1' : undefined, piece: '1' },
    { enabled },
  );
}

export function HostedModel({ address, ...view }: { address: string } & View) {
  return (
    <Loaded query={useFirstPiece(address)} what="the 3D view">
      {(first) => <GrowingModel first={first} {...view} />}
    </Loaded>
  );
}

interface GrowingProps extends View {
  first: Scene;
  withOrphans?: boolean;
  /** Gives what is shown above the view, once no more nodes are coming. */
  whenGrown?: (scene: ShownScene) => ReactNode;
}

export function GrowingModel({ first, withOrphans = false, whenGrown, ...view }: GrowingProps) {
  const { scene, isGrowing, open, failure } = useGrowingScene(first, withOrphans);
  return (
    <>
      {!isGrowing && whenGrown?.(scene)}
      <HostedScene scene={scene} onOpen={open} {...view} />
      {failure && (
        <Notice tone="bad" title="Some of the model could not be loaded">
          {failure}
        </Notice>
      )}
    </>
  );
}
