import { Failure } from '../../../model/failure.ts';
import type { Judge } from '../../../storage/git/pre-receive.ts';
import type { Unlock } from '../../../storage/git/repository-lock.ts';
import { outageOf } from '../../../storage/outages.ts';
import type { ReadContext } from '../../hosted/context.ts';
import { type QuotaContext, requireRoomForChange } from '../../hosted/quota.ts';
import { reworded } from '../../remedies.ts';

type PushLockContext = QuotaContext & Pick<ReadContext, 'log'>;

/**
 * Keeps a purge from removing objects that a push relies on. The lock is taken only once the pack has
 * arrived, so that a slow client holds up nobody. A push that a purge has overtaken by then is refused.
 */
export class PushLock {
  readonly #context: PushLockContext;
  readonly #repositoryId: string;
  readonly #generation: string;
  #unlock: Unlock | undefined;

  /** Make the lock before git starts, so that it notices any purge during the push. */
  constructor(context: PushLockContext, repositoryId: string) {
    this.#context = context;
    this.#repositoryId = repositoryId;
    this.#generation = context.git.objects(repositoryId).generation();
  }

  /** The judge that is given back never throws, since git waits for its verdict. */
  around(judge: Judge): Judge {
    const [{ git, log }, repositoryId] = [this.#context, this.#repositoryId];
    return async (updates, quarantine) => {
      try {
        this.#unlock = await git.lock(repositoryId, 'shared');
        if (git.objects(repositoryId).generation() !== this.#generation)
          throw new Failure(
            'conflict',
            'The repository was purged or published during this push. Push again.',
          );
        await requireRoomForChange(this.#context, repositoryId, quarantine);
        return await judge(updates, quarantine);
      } catch (err) {
        if (!(err instanceof Failure)) log.error({ err, repositoryId }, 'a push could not be checked');
        const message =
          (err instanceof Failure ? err : outageOf(err))?.message ??
          "The push could not be checked. The server's log has the cause; tell its operator.";
        return { accepted: false, lines: [reworded(message, 'git')] };
      }
    };
  }

  async release(): Promise<void> {
    await this.#unlock?.();
  }
}
