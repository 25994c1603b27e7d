import { Failure } from '../../model/failure.ts';
import type { Ask } from '../../model/nc/decisions.ts';
import type { Resolver } from '../../model/resolve/resolver.ts';
import { callModel } from '../calls/run.ts';
import type { Runner } from '../isolate/pool.ts';
import { openStock } from './stock.ts';

/** Puts a run's questions to its modules' scripts. A compensation that none of them decides goes to the stock script. */
export function askingScripts(sandbox: Runner, resolver: Resolver): Ask {
  const absent = new Set<string>();
  return async (name, uris, question) => {
    const files = await Promise.all(
      uris.filter((uri) => !absent.has(`${name} ${uri}`)).map((uri) => resolver.open(uri)),
    );
    if (name === 'compensate') files.push(await openStock('closed-loop.stp'));
    for (const file of files) {
      const outcome = await callModel(sandbox, resolver, file, name, [{ json: question }], {
        optional: true,
      });
      if ('error' in outcome)
        throw new Failure('script-failed', `The script of ${file.uri} failed: ${outcome.error}`);
      if (outcome.model !== undefined) return { result: outcome.result, logs: outcome.logs };
      absent.add(`${name} ${file.uri}`);
    }
    return undefined;
  };
}
