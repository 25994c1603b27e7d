/** Makes the repository `admin/demo`. This is loaded only on a first start that asks for it. */
import { type DemoCommit, demoFiles, demoHistory, type LinkJob } from '../examples/demo.ts';
import { Outage } from '../model/failure.ts';
import { Sandbox } from '../sandbox/isolate/pool.ts';
import { link } from '../sandbox/linkers/link.ts';
import type { User } from '../storage/catalog/accounts.ts';
import type { Draft } from '../storage/git/commit.ts';
import { proposeCommit } from './commits/propose.ts';
import { createRepository } from './hosted/create-repository.ts';
import { catchUp } from './link-index/indexer.ts';
import type { Services } from './services.ts';

/** The linker is the server's own, so a busy machine must not make it run out of time. */
const LINKER_MS = 60_000;

/** Does all that can fail without storing anything, and gives the function that stores the demo. */
export async function prepareDemo(services: Services): Promise<(admin: User) => Promise<void>> {
  const { commits, proposal } = demoHistory(await demoFiles(jobLinker(services)));
  return async (admin) => {
    const repository = await createRepository(services, { ...admin, role: 'owner' }, 'demo', true);
    const [objects, branch] = [services.git.objects(repository.id), 'main'];
    let head: string | undefined;
    const draftOf = async (commit: DemoCommit): Promise<Draft> => {
      const replaces = new Map<string, string>();
      for (const path of commit.files.keys()) {
        const old = head && (await objects.entryAt(head, path.split('/')));
        if (old) replaces.set(path, old.id);
      }
      return { ...commit, author: admin.name, replaces };
    };
    for (const commit of commits)
      head = await services.git.commit(repository.id, { ...(await draftOf(commit)), branch });
    const draft = await draftOf(proposal);
    await proposeCommit({ ...services, caller: admin }, repository, { branch, parent: head, draft });
    await catchUp(services, repository);
    services.wake();
  };
}

function jobLinker({ log }: Pick<Services, 'log'>): LinkJob {
  return async (resolver, { workplan, workpiece, output }) => {
    const sandbox = new Sandbox({ limits: { scriptMs: LINKER_MS } });
    try {
      const args = [{ model: workplan }, { model: workpiece }, 'to-be'];
      const verdict = await link(sandbox, resolver, { args, output });
      if (!verdict.linked) throw new Error(`The demo's job was refused. ${verdict.reason}`);
      return verdict.bytes;
    } catch (err) {
      // A server can do without scripts, so it starts all the same.
      if (!(err instanceof Outage)) throw err;
      log.warn({ err }, 'the demo has no linked job, because scripts cannot be run');
      return undefined;
    } finally {
      await sandbox.close();
    }
  };
}
