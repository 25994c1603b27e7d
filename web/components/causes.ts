/** Groups findings by what causes them, and says each cause in an engineer's words. */
import type { Diagnostic } from '../../server/api.ts';
import { decoded } from '../address.ts';

export interface Finding extends Pick<Diagnostic, 'severity' | 'line' | 'message'> {
  code?: string;
  uri?: string;
  path?: string;
  new?: boolean;
}

export interface Cause {
  /** The first of its findings, whose message stands for all. */
  first: Finding;
  findings: Finding[];
  /** The address of the file that is at fault, if that is another than the files in which the findings are. */
  subject: string | undefined;
  headline: string | undefined;
}

/** The codes whose messages name the file at fault before any other, and what is said of that file. */
const HEADLINES = new Map([
  ['no-file', 'is missing'],
  ['unreachable', 'cannot be reached'],
  ['no-anchor', 'lacks something that is used'],
  ['digest-mismatch', 'has changed since it was locked'],
  ['stale-stamp', 'is newer than when it was last reviewed'],
  ['target-changed', 'has changed since the last audit'],
  ['retargeted', 'has become another part'],
]);
/** These name the file that holds the link too, so their messages differ although the cause is one. */
const BY_SUBJECT = ['digest-mismatch'];

/** Errors come first. Otherwise the order is that of the findings. */
export function causesOf(findings: Finding[]): Cause[] {
  const causes = new Map<string, Cause>();
  for (const finding of findings) {
    const { severity, code = '', message } = finding;
    const subject = subjectOf(finding);
    const key = `${severity} ${code} ${subject && BY_SUBJECT.includes(code) ? subject : message}`;
    const name = subject?.split('/').findLast(Boolean);
    const headline = name && `${decoded(name)} ${HEADLINES.get(code)}`;
    if (!causes.has(key)) causes.set(key, { first: finding, findings: [], subject, headline });
    causes.get(key)?.findings.push(finding);
  }
  return [...causes.values()].sort((a, b) => Number(isError(b)) - Number(isError(a)));
}

export function isError({ first }: Cause): boolean {
  return first.severity === 'error';
}

function subjectOf({ code = '', message }: Finding): string | undefined {
  if (!HEADLINES.has(code)) return undefined;
  return /^(?:There is no file at )?(https?:\/\/\S+?),? /.exec(message)?.[1];
}
