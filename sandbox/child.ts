/**
 * A sandbox process. It takes one job at a time as a line of JSON and runs it in a fresh isolate. It
 * blocks on its pipes, so that to a script a read of another file is an ordinary call.
 * Lines out start with `?` (a question) or `=` (the outcome).
 */
import { readSync, writeSync } from 'node:fs';
import ivm from 'isolated-vm';
import { defineModels } from './guest/model.ts';
import { type Guest, startGuest } from './guest/start.ts';
import { defineValues } from './guest/wrappers.ts';
import type { Job } from './protocol.ts';

const START = `'use strict'; return (${startGuest})($0, $1, ${defineValues}, ${defineModels});`;
const chunk = Buffer.alloc(65_536);

/** The parent sends one line and waits, so a line always ends its chunk. */
function readLine(): string {
  const parts: Buffer[] = [];
  for (;;) {
    const length = readSync(0, chunk);
    if (length === 0) process.exit(0);
    parts.push(Buffer.from(chunk.subarray(0, length)));
    if (chunk[length - 1] === 0x0a) return Buffer.concat(parts).toString();
  }
}

function writeLine(line: string): void {
  // The parent also breaks lines at these two. Left raw, they would let a script write the next call's outcome.
  const bytes = Buffer.from(`${line.replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029')}\n`);
  for (let at = 0; at < bytes.length; ) at += writeSync(1, bytes, at);
}

function run({ call, scripts, memoryMb, resultChars, orphanMs: timeout }: Job): string {
  const bounded = (json: unknown): string => {
    if (typeof json === 'string' && json.length <= resultChars) return json;
    throw new Error(`The script gave more than ${resultChars} characters (limit scriptResultChars).`);
  };
  const isolate = new ivm.Isolate({ memoryLimit: memoryMb });
  try {
    const context = isolate.createContextSync();
    const send = new ivm.Callback((question: unknown) => {
      writeLine(`?${bounded(question)}`);
      return readLine();
    });
    const guest = context.evalClosureSync(START, [send, JSON.stringify(call)], {
      result: { reference: true },
    });
    const callGuest = (name: keyof Guest): unknown =>
      guest.getSync(name, { reference: true }).applySync(undefined, [], { timeout });
    for (const { name, source } of scripts) context.evalSync(source, { filename: name, timeout });
    callGuest('invoke');
    return bounded(callGuest('outcome'));
  } catch (error) {
    const message = isolate.isDisposed
      ? `The script used more than ${memoryMb} MB (limit scriptMemoryMb).`
      : String(error);
    return JSON.stringify({ error: message.slice(0, 2000) });
  } finally {
    if (!isolate.isDisposed) isolate.dispose();
  }
}

writeLine('=ready');
for (;;) writeLine(`=${run(JSON.parse(readLine()))}`);
