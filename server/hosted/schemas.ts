import { LRUCache } from 'lru-cache';
import type { SchemaFile } from '../../model/express/library.ts';
import { isSchemaName, type SchemaSource } from '../../model/resolve/schema-source.ts';
import { outermost } from '../../model/sources/archive-source.ts';
import { storedRepositoryNamed } from '../../storage/catalog/repositories.ts';
import { readableHead } from '../../storage/git/damage.ts';
import type { GitObjects } from '../../storage/git/objects.ts';
import { fileUri, isIn, parseFileAddress } from './address.ts';
import type { ReadContext, ResolverContext } from './context.ts';
import { namingDamage } from './damage.ts';
import type { Revision } from './revision.ts';
import { Snapshot } from './snapshot.ts';

/** The `.exp` files of a tree, by its id. A push changes few trees, so few are walked again. */
const found = new LRUCache<string, { path: string[]; blob: string }[]>({ max: 100_000 });
/**
 * The most schemas that are read from one repository. A small git tree can repeat a subtree without bound.
 */
const MOST_FILES = 5000;

async function schemasIn(objects: GitObjects, tree: string): Promise<{ path: string[]; blob: string }[]> {
  let files = found.get(tree);
  if (files) return files;
  files = [];
  for (const [name, { id, kind }] of await objects.tree(tree)) {
    if (kind === 'file' && isSchemaName(name)) files.push({ path: [name], blob: id });
    if (kind === 'folder' && files.length < MOST_FILES)
      for (const { path, blob } of await schemasIn(objects, id)) files.push({ path: [name, ...path], blob });
  }
  files.length = Math.min(files.length, MOST_FILES);
  found.set(tree, files);
  return files;
}

async function filesOf(
  origin: string,
  { repository, objects, name, commit }: Revision,
): Promise<SchemaFile[]> {
  const [root, files] = [commit && (await objects.entryAt(commit, [])), [] as SchemaFile[]];
  for (const { path, blob } of root ? await schemasIn(objects, root.id) : [])
    files.push({
      uri: fileUri(origin, { owner: repository.owner, repo: repository.name, revision: name, path }),
      content: await objects.file(blob),
    });
  return files;
}

/** The operator has offered these to everyone, so they are read whoever asks. */
async function operatorsFiles(
  context: ReadContext & Pick<ResolverContext, 'schemaFiles' | 'schemaRepository'>,
): Promise<SchemaFile[]> {
  const { catalog, git, origin, schemaRepository, schemaFiles } = context;
  const [owner = '', name = ''] = schemaRepository?.split('/') ?? [];
  const stored = schemaRepository && (await storedRepositoryNamed(catalog, owner, name));
  if (!stored || stored.eraseAt) return [...schemaFiles];
  // Findings name these files to strangers too, who must not learn what a private repository is called today.
  const repository = { ...stored, owner, name };
  const objects = git.objects(repository.id);
  // To go on without these schemas would pass what they forbid.
  const hosted = await readableHead(objects)
    .then((commit) => filesOf(origin, { repository, objects, name: 'HEAD', commit }))
    .catch(namingDamage(context, repository));
  return [...hosted, ...schemaFiles];
}

/**
 * Lists the schemas of a file's own revision, and then the operator's. `pushed` is a revision that git has
 * yet to accept.
 */
export function hostedSchemas(
  context: ReadContext & Pick<ResolverContext, 'schemaFiles' | 'schemaRepository'>,
  snapshot = new Snapshot(context),
  pushed?: Revision,
): SchemaSource {
  const lists = new Map<string, Promise<SchemaFile[]>>();
  let shared: Promise<SchemaFile[]> | undefined;
  return (holder) => {
    shared ??= operatorsFiles(context);
    const url = new URL(outermost(holder));
    const address = context.ownOrigins.includes(url.origin) ? parseFileAddress(url.pathname) : undefined;
    if (!address) return shared;
    const { owner, repo, revision: name } = address;
    const own = async (): Promise<SchemaFile[]> => {
      if (pushed?.name === name && isIn(address, pushed.repository)) return filesOf(context.origin, pushed);
      const at = await snapshot.revision(address);
      return at ? filesOf(context.origin, { ...at, name }) : [];
    };
    const key = JSON.stringify([owner, repo, name]);
    const files = lists.get(key) ?? Promise.all([own(), shared]).then((both) => both.flat());
    lists.set(key, files);
    return files;
  };
}
