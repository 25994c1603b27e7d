import type Ivm from 'isolated-vm';
import { defineModels } from '../guest/model.ts';
import { definePopulations } from '../guest/population.ts';
import { startGuest } from '../guest/start.ts';
import { defineValues } from '../guest/wrappers.ts';
import { ivm } from './isolated-vm.ts';

const GUEST = `'use strict'; ((start, parts) => (send, setting) => start(send, setting, parts))(${startGuest}, {
  defineValues: ${defineValues}, definePopulations: ${definePopulations}, defineModels: ${defineModels} })`;

/** Compiled from this package's own text, before any script has run, so it carries nothing between calls. */
let compiledGuest: Ivm.ExternalCopy<ArrayBuffer> | undefined;

export interface BlankContext {
  context: Ivm.Context;
  /** This is `startGuest` with its last parameter already given. */
  start: Ivm.Reference;
}

/** An isolate that no script has run in. It is made ahead, while the child waits for its next job. */
export class FreshIsolate {
  readonly isolate: Ivm.Isolate;
  readonly #guest: Ivm.Script & Ivm.CachedDataResult;
  #first: BlankContext | undefined;

  constructor(memoryMb: number) {
    this.isolate = new ivm.Isolate({ memoryLimit: memoryMb });
    this.#guest = this.isolate.compileScriptSync(
      GUEST,
      compiledGuest ? { cachedData: compiledGuest } : { produceCachedData: true },
    );
    compiledGuest ??= this.#guest.cachedData;
    this.#first = this.newContext();
  }

  newContext(): BlankContext {
    const first = this.#first;
    this.#first = undefined;
    if (first) return first;
    const context = this.isolate.createContextSync();
    return { context, start: this.#guest.runSync(context, { reference: true }) };
  }

  dispose(): void {
    if (!this.isolate.isDisposed) this.isolate.dispose();
  }
}
