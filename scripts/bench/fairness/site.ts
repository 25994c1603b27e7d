import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { type IncomingMessage, request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import type { ServerSettings } from '../../../server/settings.ts';
import { megabytes, printRow, timed } from '../measure.ts';
import { commitAll, git, type Served, served } from '../processes.ts';
import { bytesWithPrograms } from './memory.ts';
import type { Cost } from './watched-server.ts';

export const COLUMNS = [
  'Time',
  'Processor time',
  'Longest stall',
  'Longest turn',
  'Peak memory',
  'With its programs',
];
const SAMPLE_MS = 50;

export function modelText(sections: string, data: string, schema = 'BENCH'): string {
  return `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'4;3');
FILE_NAME('','2026-01-01T00:00:00Z',(''),(''),'','','');
FILE_SCHEMA(('${schema}'));
ENDSEC;
${sections}DATA;
${data}
ENDSEC;
END-ISO-10303-21;
`;
}

export function section(name: string, count: number, entry: (at: number) => string): string {
  return `${name};\n${Array.from({ length: count }, (_, at) => entry(at)).join('\n')}\nENDSEC;\n`;
}

/** A fresh server in a process of its own, and what a benchmark does with it. */
export class Site {
  readonly server: Served;
  readonly #folder: string;

  static async using(
    parent: string,
    settings: Partial<ServerSettings>,
    work: (site: Site) => Promise<void>,
  ): Promise<void> {
    const folder = mkdtempSync(join(parent, 'site-'));
    const all = JSON.stringify({ data: join(folder, 'data'), ...settings });
    const site = new Site(await served('./fairness/watched-server', all), folder);
    await work(site).finally(() => site.server.stop());
  }

  constructor(server: Served, folder: string) {
    this.server = server;
    this.#folder = folder;
  }

  /** Makes a work tree with one commit. */
  async workTree(files: Record<string, string | Buffer>): Promise<string> {
    const work = mkdtempSync(join(this.#folder, 'work-'));
    for (const [path, text] of Object.entries(files)) writeFileSync(join(work, path), text);
    await commitAll(work);
    return work;
  }

  /** Pushes to a public repository of the admin's. With `refusal`, git must refuse the push in those words. */
  async push(work: string, name: string, refusal?: string): Promise<void> {
    const said = await git(work, 'push', '-o', 'public', this.server.remote(name), 'main').then(
      () => undefined,
      String,
    );
    if (refusal ? !said?.includes(refusal) : said) throw new Error(`The push gave: ${said}`);
  }

  /** Sends a request, as a visitor unless a token is given, and gives the answer if it is a success. */
  async api(route: string, token?: string, body?: object): Promise<string> {
    // `fetch` gives up after five minutes, and a first question about a huge model may take longer.
    const sent = request(`${this.server.url}/api/v1/${route}`, {
      method: body ? 'POST' : 'GET',
      headers: { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) },
    });
    const [response] = (await once(sent.end(JSON.stringify(body)), 'response')) as [IncomingMessage];
    const answer = await text(response);
    if ((response.statusCode as number) >= 300) throw new Error(`${route} gave ${answer}`);
    return answer;
  }

  /** Does some work, and prints what it has cost the server. */
  async row(label: string, work: () => Promise<unknown>): Promise<void> {
    const cost = async (): Promise<Cost> =>
      (await fetch(this.server.costUrl as string)).json() as Promise<Cost>;
    await cost();
    let mostBytes = 0;
    const sampling = setInterval(() => {
      mostBytes = Math.max(mostBytes, bytesWithPrograms(this.server.pid));
    }, SAMPLE_MS);
    const ms = await timed(work).finally(() => clearInterval(sampling));
    const { processorMs, stallMs, turnMs, peakBytes } = await cost();
    printRow(
      label,
      ...[ms, processorMs].map(seconds),
      ...[stallMs, turnMs].map((each) => `${each.toFixed(0)} ms`),
      ...[peakBytes, Math.max(peakBytes, mostBytes)].map(megabytes),
    );
  }
}

export function seconds(milliseconds: number): string {
  return `${(milliseconds / 1e3).toFixed(milliseconds < 1e3 ? 3 : 1)} s`;
}
