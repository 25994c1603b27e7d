/** One job inside the child: a fresh isolate, with a context for each file whose scripts run. */
import type Ivm from 'isolated-vm';
import type { Guest } from '../guest/start.ts';
import type { Answer, Call, ContextSetup, Job, PackedValue, Request, Thrown } from '../protocol.ts';
import type { FreshIsolate } from './fresh-isolate.ts';
import { ivm } from './isolated-vm.ts';

const DEEPEST_CALL = 32;
const LONGEST_ERROR = 2000;

export class Contexts {
  readonly #job: Job;
  readonly #askHost: (request: Request) => string;
  readonly #fresh: FreshIsolate;
  readonly #guests = new Map<number, Ivm.Reference<Guest>>();
  /** Per model, the models that its scripts were given. Kept here, where no script can add to it. */
  readonly #grants: Set<number>[];
  readonly #scriptNames: string[] = [];
  /** The host's answers to inquiries, which do not change. */
  readonly #known = new Map<string, string>();
  #depth = 0;

  constructor(fresh: FreshIsolate, job: Job, askHost: (request: Request) => string) {
    this.#job = job;
    this.#askHost = askHost;
    this.#fresh = fresh;
    this.#grants = job.models.map((_, index) => new Set(index === 0 ? job.models.keys() : [index]));
  }

  /** Gives the JSON of an `Outcome`. */
  run(): string {
    try {
      this.#open(0, this.#job.first);
      this.#callGuest(0, 'invoke', this.#job.call);
      const outcome = this.#bounded(this.#callGuest(0, 'outcome'));
      return outcome.startsWith('{"error"')
        ? JSON.stringify({ error: this.#withScriptLine(JSON.parse(outcome)) })
        : outcome;
    } catch (error) {
      const exhausted = `The script used more than ${this.#job.memoryMb} MB (limit scriptMemoryMb).`;
      return JSON.stringify({
        error: this.#fresh.isolate.isDisposed ? exhausted : this.#withScriptLine(thrownOf(error)),
      });
    }
  }

  #open(index: number, { model, scripts }: ContextSetup): void {
    const timeout = this.#job.orphanMs;
    const { context, start } = this.#fresh.newContext();
    // A callback reaches the guest as a plain function, and holds no object of isolated-vm.
    const send = new ivm.Callback((question: unknown) => this.#reply(index, question));
    const setting = JSON.stringify({ index, models: this.#job.models, model });
    const guest = start.applySync(undefined, [send, setting], { result: { reference: true } });
    this.#guests.set(index, guest as Ivm.Reference<Guest>);
    for (const { name, source } of scripts) {
      this.#scriptNames.push(name);
      // The script's last value is asked for as a reference, or copying it out would run its getters.
      context.evalSync(source, { filename: name, timeout, reference: true });
    }
  }

  #callGuest(index: number, name: keyof Guest, argument?: object): unknown {
    const method = (this.#guests.get(index) as Ivm.Reference<Guest>).getSync(name, {
      reference: true,
    }) as Ivm.Reference;
    return method.applySync(undefined, [JSON.stringify(argument ?? null)], { timeout: this.#job.orphanMs });
  }

  #reply(asker: number, text: unknown): string {
    const granted = this.#grants[asker] as Set<number>;
    try {
      const question = JSON.parse(this.#bounded(text));
      const toHost = (): string => this.#askHost({ asker, granted: [...granted], question });
      const { model, inquiry, call } = question;
      if (model === undefined) return toHost();
      if (!granted.has(model)) throw new Error('The script was not given that model.');
      if (!this.#guests.has(model) && (call || inquiry?.about === 'function')) this.#openOther(model);
      if (call) return JSON.stringify(this.#call(asker, model, call));
      // Once a file's scripts have run, its own context has its present state.
      if (this.#guests.has(model))
        return `{"answer":${this.#bounded(this.#callGuest(model, 'inquire', inquiry))}}`;
      const answer = this.#known.get(text as string) ?? toHost();
      if (this.#known.size < 1000 && answer.length < 10_000) this.#known.set(text as string, answer);
      return answer;
    } catch (error) {
      return JSON.stringify({ error: this.#withScriptLine(thrownOf(error), false) } satisfies Answer);
    }
  }

  #openOther(model: number): void {
    const reply: Answer = JSON.parse(this.#askHost({ open: model }));
    if ('error' in reply) throw new Error(reply.error);
    try {
      this.#open(model, reply.answer as ContextSetup);
    } catch (error) {
      this.#guests.delete(model);
      throw error;
    }
  }

  #call(caller: number, callee: number, { function: name, args }: Call): Answer {
    if (this.#depth >= DEEPEST_CALL)
      return { error: `Calls between files are nested more than ${DEEPEST_CALL} deep.` };
    const parcels = args.map((arg) => ({ parcel: (arg as { parcel: PackedValue }).parcel }));
    for (const { parcel } of parcels) this.#pass(parcel, caller, callee);
    this.#depth++;
    try {
      const result: PackedValue | Thrown = JSON.parse(
        this.#bounded(this.#callGuest(callee, 'serve', { function: name, args: parcels })),
      );
      if ('error' in result)
        return {
          error: `${name} of ${this.#job.models[callee]?.uri} failed: ${this.#withScriptLine(result)}`,
        };
      this.#pass(result, callee, caller);
      return { answer: result };
    } finally {
      this.#depth--;
    }
  }

  /** A script can hand on only the models that it has. */
  #pass({ models }: PackedValue, from: number, to: number): void {
    for (const model of models) if (this.#grants[from]?.has(model)) this.#grants[to]?.add(model);
  }

  #bounded(json: unknown): string {
    if (typeof json !== 'string')
      throw new Error('The script has altered what its result depends on, such as toJSON.');
    if (json.length <= this.#job.resultChars) return json;
    throw new Error(
      `The script gave more than ${this.#job.resultChars} characters (limit scriptResultChars).`,
    );
  }

  /** Gives the message, with the innermost line of a script that the stack names. */
  #withScriptLine({ error, stack }: Thrown, withType = true): string {
    const message = String(error)
      .slice(0, LONGEST_ERROR)
      .replace(withType ? /^$/ : /^Error: /, '');
    for (const frame of String(stack).split('\n    at ').slice(1)) {
      const [, where = '', line] = /^(.*):(\d+):\d+\)?$/.exec(frame) ?? [];
      const script = this.#scriptNames.find(
        (name) => where === name || where === `async ${name}` || where.endsWith(` (${name}`),
      );
      if (script !== undefined) return `${message} (${script}:${line})`;
    }
    return message;
  }
}

function thrownOf(error: unknown): Thrown {
  return { error: String(error), stack: error instanceof Error ? error.stack : undefined };
}
