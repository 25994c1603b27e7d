/**
 * The order of the source. A file may import only from its own folder and from what stands before that in its
 * list. Names in one inner list are peers, and may not import each other.
 */
export type Layers = Record<string, (string | string[])[]>;

/** Stands for the files that lie directly in a folder and are not named. */
export const OTHER_FILES = '*.ts';
/** Stands for the folders that are not named. They are peers. */
export const OTHER_FOLDERS = '*/';

/** By folder, from the bottom up. A folder that is not here is only kept free of cycles between its subfolders. */
export const LAYERS: Layers = {
  '': ['model/', ['storage/', 'sandbox/', 'examples/'], 'server/', ['scripts/', 'web/']],
  'model/': [
    OTHER_FILES,
    'content/',
    'p21/',
    'sources/',
    ['signature/', 'graph/'],
    ['express/', 'product/'],
    'xml/',
    'resolve/',
    'summary/',
    ['script/', 'scene/', 'nc/'],
    'release/',
    'operations/',
    'library/',
    'index.ts',
  ],
  'model/scene/': [
    'bounds.ts',
    ['geometry.ts', 'excerpts.ts'],
    ['shear.ts', 'gltf-buffers.ts'],
    ['layout.ts', 'gltf.ts', 'measures.ts', 'triangle-measures.ts', 'stored-mesh.ts'],
    ['building/', 'annotations/'],
    ['outline.ts', 'product-box.ts'],
    'part/',
    'drawing.ts',
    'tree.ts',
    'fragments/',
    OTHER_FILES,
    'thumbnail/',
  ],
  'storage/': [OTHER_FILES, ['blobs/', 'postgres/'], ['catalog/', 'jobs/'], 'lfs/', 'git/', 'installation/'],
  'sandbox/': [OTHER_FILES, 'guest/', 'isolate/', 'calls/', 'linkers/', 'index.ts'],
  'server/': [
    ['limits.ts', 'built.ts', 'remedies.ts', 'sign-on-settings.ts'],
    'work/',
    'http/',
    'hosted/',
    'link-index/',
    'commits/',
    'services.ts',
    'route.ts',
    'features/',
    OTHER_FILES,
  ],
  'server/features/': [OTHER_FOLDERS],
  'web/': [
    OTHER_FILES,
    ['api/', 'styles/'],
    'components/',
    ['viewer/', 'repository/'],
    'changes/',
    'assembly/',
    'file/',
    ['browse/', 'pages/'],
    'main.tsx',
  ],
};

/** The web app talks only HTTP. It takes the routes' types, and no code, from the server. */
export const WEB_TYPES = 'server/api.ts';
