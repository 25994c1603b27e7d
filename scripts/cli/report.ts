import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Diagnostic } from '../../model/p21/diagnostics.ts';
import { printable, printableJson } from '../../model/printable.ts';
import { writeStandardOutput } from './standard-output.ts';

/** What a command found, for programs and for people. */
export interface Report {
  json: object;
  lines: string[];
  failed?: boolean;
}

let reportsOnStandardError = false;

/** Sends reports to standard error, for a command that writes a file to standard output. */
export function reportOnStandardError(): void {
  reportsOnStandardError = true;
}

export function clearProgress(): void {
  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
}

export function showProgress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r${text}\x1b[K`);
}

export function showBytesRead(bytes: number): void {
  if (bytes > 30e6) showProgress(`Read ${Math.round(bytes / 1e6)} MB`);
}

export function printJson(value: unknown): void {
  void writeStandardOutput(`${printableJson(JSON.stringify(value))}\n`);
}

export function printOnStandardError(lines: string[]): void {
  process.stderr.write(textOf(lines));
}

function textOf(lines: string[]): string {
  return `${lines.map(printable).join('\n')}\n`;
}

export function print({ json, lines, failed }: Report, asJson: boolean | undefined): void {
  clearProgress();
  if (asJson) printJson(json);
  else if (reportsOnStandardError) printOnStandardError(lines);
  else void writeStandardOutput(textOf(lines));
  if (failed) process.exitCode = 1;
}

/** Shows a local file by its path, so that editors can jump to it. */
export function shortAddress(uri: string): string {
  return uri.startsWith('file:///') && !/%2f/i.test(uri)
    ? relative('.', fileURLToPath(uri)) + new URL(uri).hash
    : uri;
}

export function diagnosticLines(diagnostics: Diagnostic[]): string[] {
  return diagnostics.flatMap(({ uri, line, column, severity, message, code, excerpt }) => [
    `${shortAddress(uri)}:${line}:${column}: ${severity}: ${message} [${code}]`,
    ...(excerpt ? [`    ${excerpt}`] : []),
  ]);
}
