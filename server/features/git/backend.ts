import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Duplex } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import type { Request, Response } from 'express';
import { DURABLE } from '../../../storage/git/environment.ts';
import type { GitObjects } from '../../../storage/git/objects.ts';
import { answerHook, HOOKS, type Judge } from '../../../storage/git/pre-receive.ts';
import type { ResolverContext } from '../../hosted/context.ts';
import { invitingSha256 } from './packets.ts';
import { PushLock } from './push-lock.ts';

/** Clients may fetch these refs, and only the server moves them. */
export const SERVER_REFS = 'refs/proposals';

export interface Exchange {
  repositoryId: string;
  service: string;
  /** What git may serve, if that is more than every reader may see. */
  objects?: GitObjects;
  body: AsyncIterable<Buffer> | Buffer[];
  contentEncoding?: string | undefined;
  /** Decides whether a push is accepted. Without a judge, no ref can move. */
  judge?: Judge | undefined;
  /** Keeps the refs apart from the repository's own. */
  namespace?: string;
  /** Runs when git has ended, while no object can be purged yet. */
  afterwards?(): Promise<void>;
  /** Runs last, with the repository unlocked, and before the client hears how its push went. */
  conclude?(): Promise<void>;
}

/** Runs `git http-backend` as a CGI program. The caller ends the response, and has checked the rights. */
export async function runBackend(
  context: Pick<ResolverContext, 'caller' | 'catalog' | 'git' | 'limits' | 'log'>,
  request: Request,
  response: Response,
  exchange: Exchange,
): Promise<void> {
  const { repositoryId, service, body, namespace, objects = context.git.objects(repositoryId) } = exchange;
  const advertises = request.method !== 'POST';
  const settings = [
    'receive.advertisePushOptions=true',
    'receive.fsckObjects=true',
    'receive.autoGc=false',
    `receive.maxInputSize=${context.limits.pushBytes}`,
    // Partial clones need these two. They are safe, since withheld objects are kept in another folder.
    'uploadpack.allowFilter=true',
    'uploadpack.allowAnySHA1InWant=true',
    DURABLE,
    'transfer.hideRefs=refs/namespaces',
    // A mirror would delete the refs that it is shown and lacks. Those that it pushes go to a hook, which moves none.
    `receive.${advertises ? 'hideRefs' : 'procReceiveRefs'}=${SERVER_REFS}`,
    `core.hooksPath=${HOOKS}`,
  ];
  const lock = new PushLock(context, repositoryId);
  const child = spawn('git', [...settings.flatMap((setting) => ['-c', setting]), 'http-backend'], {
    stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
    env: {
      ...objects.environment,
      GIT_PROJECT_ROOT: context.git.root,
      ...(namespace && { GIT_NAMESPACE: namespace }),
      GIT_HTTP_EXPORT_ALL: '1',
      PATH_INFO: `/${repositoryId}.git/${advertises ? 'info/refs' : service}`,
      QUERY_STRING: advertises ? `service=${service}` : '',
      REQUEST_METHOD: request.method,
      REMOTE_USER: context.caller?.name ?? '',
      CONTENT_TYPE: request.get('content-type') ?? '',
      HTTP_CONTENT_ENCODING: exchange.contentEncoding ?? '',
      HTTP_GIT_PROTOCOL: request.get('git-protocol') ?? '',
    },
  });
  await once(child, 'spawn');
  const exited = once(child, 'exit');
  const hook = child.stdio[3] as Duplex;
  const judge = lock.around(exchange.judge ?? (async () => ({ accepted: false, lines: [] })));
  // JGit ends as soon as it has git's report, so what git says after the verdict waits until all is done.
  let report: Buffer[] | undefined;
  const judged = answerHook(hook, (updates, quarantine) =>
    judge(updates, quarantine).finally(() => {
      report ??= [];
    }),
  );
  // A child that git leaves running would hold the descriptor open.
  void exited.finally(() => hook.push(null));
  child.stderr.on('data', (text: Buffer) => context.log.warn({ repositoryId }, text.toString()));
  // Git may stop reading to refuse, and then says why in its answer.
  pipeline(body, child.stdin).catch(() => {});
  async function* withoutHead(output: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    let head: Buffer | undefined = Buffer.alloc(0);
    for await (const chunk of output) {
      if (!head) {
        yield chunk;
        continue;
      }
      head = Buffer.concat([head, chunk]);
      const end: number = head.indexOf('\r\n\r\n');
      if (end < 0) continue;
      for (const [, name = '', value = ''] of head
        .toString('latin1', 0, end)
        .matchAll(/^([\w-]+): (.*)$/gm)) {
        if (name === 'Status') response.status(Number.parseInt(value, 10));
        else response.setHeader(name, value);
      }
      yield head.subarray(end + 4);
      head = undefined;
    }
  }
  response.once('close', () => child.stdout.destroy());
  async function* answer(output: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    // Libraries call themselves git too, but with a version of two numbers.
    const isGitItself = /^git\/\d+\.\d+\.\d/.test(request.get('user-agent') ?? '');
    if (advertises && service === 'git-receive-pack' && isGitItself)
      yield invitingSha256(await buffer(withoutHead(output)));
    else
      for await (const chunk of withoutHead(output)) {
        if (report) report.push(chunk);
        else yield chunk;
      }
  }
  try {
    await pipeline(child.stdout, answer, response, { end: false });
  } finally {
    await Promise.all([exited, judged])
      .then(exchange.afterwards)
      .finally(() => lock.release());
    hook.destroy();
    await exchange.conclude?.();
  }
  if (report) response.write(Buffer.concat(report));
}
