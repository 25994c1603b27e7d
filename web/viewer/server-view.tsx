import { loadMeshes } from './load-meshes.ts';
import { ModelView, type ModelViewProps } from './model-view.tsx';

/** The 3D code is loaded with this module, and only where a model is shown. */
export default function ServerView(props: Omit<ModelViewProps, 'loadMeshes'>) {
  return <ModelView {...props} loadMeshes={loadMeshes} />;
}
