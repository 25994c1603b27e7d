import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Diagnostic } from '../../model/p21/diagnostics.ts';

/** What a command found, for programs and for people. */
export interface Report {
  json: object;
  lines: string[];
  failed?: boolean;
}

/** Text from a file must not be able to drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

export function clearProgress(): void {
  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
}

export function showProgress(bytes: number): void {
  if (process.stderr.isTTY && bytes > 30e6)
    process.stderr.write(`\rRead ${Math.round(bytes / 1e6)} MB\x1b[K`);
}

export function print({ json, lines, failed }: Report, asJson: boolean | undefined): void {
  clearProgress();
  process.stdout.write(`${asJson ? JSON.stringify(json) : lines.map(printable).join('\n')}\n`);
  if (failed) process.exitCode = 1;
}

/** A local file by its path, so that editors can jump to it. */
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
