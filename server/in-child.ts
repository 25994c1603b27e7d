/** Runs a server in a child process on Node 24, for a program on another version of Node. */
import { fork } from 'node:child_process';
import { Failure, Outage } from '../model/failure.ts';
import { node24 } from '../sandbox/node-24.ts';
import { serverEnvironment } from './environment.ts';
import type { RunningServer, ServerOptions } from './start.ts';

/** Certificates cross to the child as PEM text. */
export type StartMessage = Omit<ServerOptions, 'trust'> & { trust: string[] | undefined };

export type StartReply =
  | { started: Omit<RunningServer, 'close'> }
  | { failure: Pick<Failure, 'code' | 'message'> }
  | { outage: Pick<Outage, 'code' | 'message'> };

export async function startInChild(options: ServerOptions): Promise<RunningServer> {
  const child = fork(new URL('./child.js', import.meta.url), {
    execPath: node24(),
    execArgv: [],
    env: serverEnvironment(),
  });
  const ended = new Promise<string>((resolve) => {
    child.on('error', ({ message }) => resolve(message));
    child.on('exit', (code, signal) => resolve(`it ended with ${signal ?? code}`));
  });
  const close = async (): Promise<void> => {
    if (child.connected) child.disconnect();
    await ended;
  };
  const replied = new Promise<StartReply>((resolve) => child.once('message', resolve));
  if (child.connected) child.send({ ...options, trust: options.trust?.map(String) } satisfies StartMessage);

  const reply = await Promise.race([replied, ended]);
  if (typeof reply === 'string')
    throw new Failure(
      'no-node',
      `The server did not start on the packaged Node (${reply}). Run npm rebuild node, or use Node 24.`,
    );
  if ('started' in reply) return { ...reply.started, close };
  await close();
  throw 'failure' in reply
    ? new Failure(reply.failure.code, reply.failure.message)
    : new Outage(reply.outage.code, reply.outage.message);
}
