import type { FileVersion } from '../../storage/catalog/link-index.ts';
import { allRepositories, type RepositoryName } from '../../storage/catalog/repositories.ts';
import { isDamage, readableHead } from '../../storage/git/damage.ts';
import { readableBy } from './access.ts';
import type { ReadContext } from './context.ts';
import { logDamage } from './damage.ts';
import { isAt, type Revision } from './revision.ts';

type DefaultBranchesContext = Pick<ReadContext, 'caller' | 'catalog' | 'git' | 'log'>;

/** The default branches during one operation, each looked up once. A damaged repository is skipped, logged and noted. */
export class DefaultBranches {
  readonly #context: DefaultBranchesContext;
  readonly #known = new Map<string, Promise<Revision | undefined>>();
  readonly #damaged = new Map<string, RepositoryName>();

  constructor(context: DefaultBranchesContext) {
    this.#context = context;
  }

  /** The default branch of the file's repository, if it has this version of the file. */
  async holding(file: FileVersion): Promise<Revision | undefined> {
    const id = file.repository_id;
    if (!this.#known.has(id)) this.#known.set(id, this.#lookUp(id));
    const at = await this.#known.get(id);
    return at && (await this.unlessDamaged(at.repository, () => isAt(at, file))) ? at : undefined;
  }

  /** Runs `read`. If that meets damage, this repository is noted as damaged and the result is undefined. */
  async unlessDamaged<Result>(
    repository: RepositoryName,
    read: () => Promise<Result>,
  ): Promise<Result | undefined> {
    try {
      return await read();
    } catch (error) {
      if (!isDamage(error)) throw error;
      if (!this.#damaged.has(repository.id)) logDamage(this.#context, repository, error);
      this.#damaged.set(repository.id, repository);
      return undefined;
    }
  }

  /** The repositories skipped so far: as `OWNER/REPO` those that the caller may read, and a count of the others. */
  async skipped(): Promise<{ names: string[]; hidden: number }> {
    const [mayRead, names] = [readableBy(this.#context), [] as string[]];
    for (const repository of this.#damaged.values())
      if (await mayRead(repository)) names.push(`${repository.owner}/${repository.name}`);
    return { names: names.sort(), hidden: this.#damaged.size - names.length };
  }

  /** Gives the field that tells an API client which damaged repositories its answer leaves out. */
  async notice(): Promise<{ damaged?: string[] }> {
    const { names } = await this.skipped();
    return names.length > 0 ? { damaged: names } : {};
  }

  async #lookUp(id: string): Promise<Revision | undefined> {
    const { catalog, git } = this.#context;
    const [[repository], objects] = [await allRepositories(catalog, id), git.objects(id)];
    return (
      repository &&
      this.unlessDamaged(repository, async () => {
        const name = await git.defaultBranch(id);
        // An answer may draw on hundreds of repositories, and must not start git in each of them every time.
        return {
          repository,
          objects,
          name,
          commit: objects.knownHead(name) ?? (await readableHead(objects)),
        };
      })
    );
  }
}
