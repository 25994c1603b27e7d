/** A process that serves no requests, and only takes indexing, meshing and audit jobs from the servers. */
import { setMaxListeners } from 'node:events';
import { Failure } from '../model/failure.ts';
import { requireDataFolder } from '../storage/installation/open.ts';
import { auditing, openBoard } from './jobs.ts';
import { closeServices, openServices, type ServiceOptions } from './open-services.ts';
import { JobTaker } from './work/jobs/taker.ts';

export interface RunningWorker {
  /** Breaks off the jobs under way. Another worker or a server does them again. */
  close(): Promise<void>;
}

export async function startWorker(options: ServiceOptions): Promise<RunningWorker> {
  if (!options.database)
    throw new Failure(
      'bad-setting',
      "A worker takes its jobs from PostgreSQL. Give it the servers' --database and --data. A server with SQLite does all its work itself.",
    );
  requireDataFolder(options.data);
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  // A server posts audits only once the link index has caught up, and looks for webhooks to send every second.
  const services = await openServices(options, {
    stopped: stopping.signal,
    indexed: async () => {},
    wake() {},
  });
  const { log, meshes, reader } = services;
  const board = await openBoard(services, options.database).catch(async (error: unknown) => {
    await closeServices(services, []);
    throw error;
  });
  const takers = [
    new JobTaker(board, 'index', reader.workers.tasks, log),
    new JobTaker(board, 'mesh', meshes.tasks, log),
    new JobTaker(board, 'audit', auditing(services), log),
  ];
  for (const warning of options.warnings ?? []) log.warn(warning);
  log.info('started');
  let closing: Promise<void> | undefined;
  return {
    close() {
      stopping.abort();
      closing ??= closeServices(services, [
        Promise.all(takers.map((taker) => taker.stop())).finally(() => board.close()),
      ]);
      return closing;
    },
  };
}
