import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Duplex } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Request, Response } from 'express';
import { DURABLE, GIT_ENVIRONMENT } from '../../storage/git/environment.ts';
import { answerHook, HOOKS, type Judge } from '../../storage/git/pre-receive.ts';
import type { Visit } from '../services.ts';

export interface Exchange {
  repositoryId: string;
  service: string;
  body: AsyncIterable<Buffer>;
  /** Without one, no ref can move. */
  judge?: Judge | undefined;
  /** Keeps the refs apart from the repository's own. */
  namespace?: string;
}

/** Runs `git http-backend` as a CGI program. The caller ends the response, and has checked the rights. */
export async function runBackend(
  visit: Visit,
  request: Request,
  response: Response,
  { repositoryId, service, body, judge, namespace }: Exchange,
): Promise<void> {
  const settings = [
    'receive.advertisePushOptions=true',
    'receive.fsckObjects=true',
    `receive.maxInputSize=${visit.limits.pushBytes}`,
    DURABLE,
    'transfer.hideRefs=refs/namespaces',
    'receive.hideRefs=refs/proposals',
    `core.hooksPath=${HOOKS}`,
  ];
  const advertises = request.method !== 'POST';
  const child = spawn('git', [...settings.flatMap((setting) => ['-c', setting]), 'http-backend'], {
    stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
    env: {
      ...GIT_ENVIRONMENT,
      GIT_PROJECT_ROOT: visit.git.root,
      ...(namespace && { GIT_NAMESPACE: namespace }),
      GIT_HTTP_EXPORT_ALL: '1',
      PATH_INFO: `/${repositoryId}.git/${advertises ? 'info/refs' : service}`,
      QUERY_STRING: advertises ? `service=${service}` : '',
      REQUEST_METHOD: request.method,
      REMOTE_USER: visit.caller?.name ?? '',
      CONTENT_TYPE: request.get('content-type') ?? '',
      HTTP_CONTENT_ENCODING: request.get('content-encoding') ?? '',
      HTTP_GIT_PROTOCOL: request.get('git-protocol') ?? '',
    },
  });
  await once(child, 'spawn');
  const exited = once(child, 'exit');
  const hook = child.stdio[3] as Duplex;
  const judged = answerHook(hook, judge ?? (async () => ({ accepted: false, lines: [] })));
  // A garbage collection that git leaves running would hold the descriptor open.
  void exited.finally(() => hook.push(null));
  child.stderr.on('data', (text: Buffer) => visit.log.warn({ repositoryId }, text.toString()));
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
  try {
    await pipeline(child.stdout, withoutHead, response, { end: false });
  } finally {
    await Promise.all([exited, judged]);
    hook.destroy();
  }
}
