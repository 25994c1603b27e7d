/** The memory of a process together with the programs that it has started, from Linux's /proc. */
import { readFileSync } from 'node:fs';

/** Of those programs only their own memory counts, and not the files that they map, which are the system's cache. */
export function bytesWithPrograms(pid: number): number {
  return bytesIn(pid, 'VmRSS') + bytesBelow(pid);
}

function bytesBelow(pid: number): number {
  const children = factsOf(pid, `task/${pid}/children`).split(' ').filter(Boolean).map(Number);
  return (
    children
      // A child that has yet to start its program shares all of its parent's memory.
      .filter((child) => factsOf(child, 'cmdline') !== factsOf(pid, 'cmdline'))
      .reduce((sum, child) => sum + bytesIn(child, 'RssAnon') + bytesBelow(child), 0)
  );
}

function bytesIn(pid: number, field: string): number {
  return Number(new RegExp(`${field}:\\s+(\\d+)`).exec(factsOf(pid, 'status'))?.[1] ?? 0) * 1024;
}

/** Gives nothing for a process that has ended meanwhile. */
function factsOf(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}
