import type { ErrorRequestHandler, Request, Response } from 'express';
import { LRUCache } from 'lru-cache';
import { systemCode } from '../../../model/failure.ts';
import { isDamage, readableHead, requireReadableRefs } from '../../../storage/git/damage.ts';
import { damageIn } from '../../../storage/git/history.ts';
import { findRepository } from '../../hosted/access.ts';
import { damageMessage, logDamage } from '../../hosted/damage.ts';
import { Problem } from '../../http/problem.ts';
import { contextOf } from '../../http/request.ts';
import type { Services } from '../../services.ts';

/** Git reads every object to give its verdict, so failing requests share one. */
const VERDICT_MS = 60_000;
const ABSENT = new Set<unknown>(['no-file', 'no-folder', 'no-commit']);

/** Turns an error that is due to damage in the requested repository into one that says so. */
export function explainDamage(services: Services): ErrorRequestHandler {
  const verdicts = new LRUCache<string, boolean>({
    max: 1000,
    ttl: VERDICT_MS,
    fetchMethod: async (id) => (await damageIn(services.git.objects(id))).length > 0,
  });
  const explained = async (error: unknown, request: Request, response: Response): Promise<unknown> => {
    // Git takes a corrupt commit for one that is absent.
    const isAbsence = ABSENT.has(systemCode(error));
    const [owner, name] = repositoryAskedFor(request, response);
    if (!owner || !name || !(isAbsence || isDamage(error))) return error;
    const repository = await findRepository(await contextOf(services, request), owner, name);
    if (!repository) return error;
    const objects = services.git.objects(repository.id);
    const isDamaged =
      (await Promise.all([readableHead(objects), requireReadableRefs(objects)]).then(
        () => false,
        isDamage,
      )) ||
      (isDamage(error) && (await verdicts.fetch(repository.id)));
    if (!isDamaged) return error;
    logDamage(services, repository, error);
    return new Problem('damaged-repository', damageMessage(`${owner}/${name}`));
  };
  return async (error, request, response, next) =>
    next(await explained(error, request, response).catch(() => error));
}

function repositoryAskedFor({ path, query }: Request, { locals }: Response): string[] {
  if (locals.repository) return String(locals.repository).split('/');
  const address =
    typeof query.uri === 'string' ? URL.parse(query.uri, 'http://here.invalid')?.pathname : path;
  return /^\/([^/]+)\/([^/]+?)(?:\.git)?\//.exec(address ?? '')?.slice(1) ?? [];
}
