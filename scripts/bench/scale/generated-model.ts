/** A generated split model in a git repository, and what a benchmark does with it. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { GIT_ENVIRONMENT } from '../../../storage/git/environment.ts';
import type { Site } from '../fairness/site.ts';
import { type AssemblyPlan, partFile, partName, writeAssembly } from '../generate/assembly.ts';
import { type BuildingPlan, storeyAnchor, storeyFile, writeBuilding } from '../generate/building.ts';
import type { Sink } from '../generate/sheet.ts';
import { git } from '../processes.ts';

/** The model's folder in its repository. */
export const FOLDER = 'model';
/** Meshing thousands of new parts in the background would outlast a suite, and slow down all that it measures. */
export const WITHOUT_MESHING = { limits: { meshesAhead: 0 } };
const COMMAND = fileURLToPath(new URL(`../../cli/main${extname(import.meta.url)}`, import.meta.url));

export interface Piece {
  anchor: string;
  /** As a CAD system would save it after an edit. */
  text: string;
}

export class GeneratedModel {
  readonly site: Site;
  readonly plan: AssemblyPlan | BuildingPlan;
  /** The repository's name, and the path of a clone. */
  readonly name: string;
  readonly work: string;
  files = 0;
  bytes = 0;
  #edits = 0;

  constructor(site: Site, folder: string, name: string, plan: AssemblyPlan | BuildingPlan) {
    this.site = site;
    this.plan = plan;
    this.name = name;
    this.work = mkdtempSync(join(folder, `${name}-`));
  }

  /** Makes the first commit, as one pack. It writes no work tree. */
  async generate(): Promise<void> {
    const path = `${this.work}.import`;
    const stream = openSync(path, 'w+');
    writeSync(
      stream,
      'commit refs/heads/main\ncommitter bench <bench@example.invalid> 0 +0000\ndata 3\nAdd\n',
    );
    const sink: Sink = (name, text) => {
      writeSync(stream, `M 644 inline ${FOLDER}/${name}\ndata ${text.length}\n${text}\n`);
      this.files++;
      this.bytes += text.length;
    };
    await ('storeys' in this.plan ? writeBuilding(this.plan, sink) : writeAssembly(this.plan, sink));
    closeSync(stream);
    await git(this.work, 'init', '--initial-branch=main');
    const input = openSync(path, 'r');
    // The quickest compression and no deltas keep the setting up short. They do not make the server's work easier.
    const importing = spawn('git', ['-c', 'pack.compression=1', 'fast-import', '--quiet', '--depth=0'], {
      cwd: this.work,
      env: GIT_ENVIRONMENT,
      stdio: [input, 'ignore', 'inherit'],
    });
    const [code] = await once(importing, 'exit');
    closeSync(input);
    rmSync(path);
    if (code !== 0) throw new Error('git could not import the model');
  }

  push(): Promise<void> {
    return this.site.push(this.work, this.name);
  }

  /** Brings the clone and its work tree to what the server has. */
  async pull(): Promise<void> {
    await git(this.work, 'fetch', '--quiet', this.site.server.remote(this.name), 'main');
    await git(this.work, 'reset', '--quiet', '--hard', 'FETCH_HEAD');
  }

  async head(): Promise<string> {
    return (
      await promisify(execFile)('git', ['rev-parse', 'HEAD'], { cwd: this.work, env: GIT_ENVIRONMENT })
    ).stdout.trim();
  }

  /** The address of the model's master at a revision. */
  uriAt(revision: string): string {
    return `${this.site.server.url}/admin/${this.name}/at/${revision}/${FOLDER}/ISO-10303.p21`;
  }

  /** Asks a route as the owner, and gives its JSON. */
  async api<Answer>(route: string, body?: object): Promise<Answer> {
    return JSON.parse(
      await this.site.api(route.replace(/^\//, `repos/admin/${this.name}/`), this.site.server.token, body),
    );
  }

  /** Each call edits another part or storey, and they are spread over the model. */
  nextEdit(): Piece {
    const { plan } = this;
    const count = 'storeys' in plan ? plan.storeys : plan.parts;
    const at = Math.floor(((++this.#edits * 0.618034) % 1) * count);
    return 'storeys' in plan
      ? { anchor: storeyAnchor(at), text: storeyFile(at, this.#edits, plan.walls) }
      : { anchor: partName(at), text: partFile(at, this.#edits, plan.sides) };
  }

  /** Checks a piece in to the clone with the command, and commits it. */
  async checkIn({ anchor, text }: Piece): Promise<void> {
    const saved = `${this.work}.saved`;
    writeFileSync(saved, text);
    await promisify(execFile)(process.execPath, [COMMAND, 'checkin', saved, `${FOLDER}#${anchor}`], {
      cwd: this.work,
    });
    await git(this.work, 'commit', '--quiet', '--all', '-m', `Change ${anchor}`);
  }

  /** Uploads a piece and checks it in on the server. It must change one file. */
  async checkInByRoute(
    { anchor, text }: Piece,
    base: string,
    propose = false,
  ): Promise<{ commit: string; proposal?: number }> {
    const { url, token } = this.site.server;
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/octet-stream' };
    const uploaded = await fetch(`${url}/api/v1/uploads?name=saved.stp`, {
      method: 'POST',
      headers,
      body: text,
    });
    const { id: upload } = (await uploaded.json()) as { id: string };
    const files = [{ path: 'saved.stp', upload, checkin: `${FOLDER}#${anchor}` }];
    const made = await this.api<{ commit: string; proposal?: number; paths: string[] }>('/commits', {
      message: `Change ${anchor}`,
      base,
      propose,
      files,
    });
    if (made.paths.length !== 1) throw new Error(`Checking in ${anchor} changed ${made.paths.length} files`);
    return made;
  }

  /** Compares two commits, which must differ in so many parts or objects. */
  async diff(before: string, after: string, expected: number): Promise<void> {
    const query = new URLSearchParams({ a: this.uriAt(before), b: this.uriAt(after) });
    const { products } = await this.api<{ products: { changed: unknown[] } }>(`diff?${query}`);
    if (products.changed.length !== expected)
      throw new Error(`The diff has ${products.changed.length} changes, and not ${expected}`);
  }
}
