/**
 * What the files do not show is recorded in the last lines of a commit's message: that an upload went somewhere other
 * than its name says, or that something was moved. So the record goes along with forks, backups and merges.
 */
import { type Move, movedPath } from '../../../model/operations/relink.ts';
import { linesStarting } from '../../../storage/git/history.ts';
import type { GitObjects } from '../../../storage/git/objects.ts';
import type { FileRequest } from './draft.ts';
import { usualOutput } from './outputs.ts';

const START = 'Anchorage: ';
/** So many of the latest commits with a record are read. */
const COMMITS_READ = 1000;

/** `into` is a split's folder, an interface file, or for a check-in `FOLDER#ANCHOR`. */
export interface RecordedUpload {
  path: string;
  as: 'split' | 'expose' | 'checkin';
  into: string;
}

export function withRecord(message: string, requests: FileRequest[]): string {
  const lines = requests.flatMap(({ path, as, into, checkin, moveTo }) => {
    const lineOf = (verb: string, target: string): string =>
      `${START}${verb} ${JSON.stringify([path, target])}`;
    if (moveTo !== undefined) return lineOf('move', moveTo);
    if (checkin !== undefined) return lineOf('checkin', checkin);
    return (as === 'split' || as === 'expose') && into && into !== usualOutput(path, as)
      ? lineOf(as, into)
      : [];
  });
  return lines.length > 0 ? `${message.trimEnd()}\n\n${lines.join('\n')}` : message;
}

/** Gives the uploads, newest first and with their targets where those are today, and the moves, oldest first. */
export async function readRecord(
  objects: GitObjects,
  head: string,
): Promise<{ uploads: RecordedUpload[]; moves: Move[] }> {
  const [uploads, moves] = [[] as RecordedUpload[], [] as Move[]];
  for (const line of await linesStarting(objects, head, START, COMMITS_READ)) {
    const [, as, list = ''] = /^(move|split|expose|checkin) (.*)$/s.exec(line) ?? [];
    const [path, target] = pairIn(list) ?? [];
    if (!path || !target) continue;
    if (as === 'move') moves.unshift({ from: path, to: target });
    else {
      const end = as === 'checkin' ? target.lastIndexOf('#') : target.length;
      const into = afterMoves(target.slice(0, end), moves) + target.slice(end);
      uploads.push({ path, as: as as RecordedUpload['as'], into });
    }
  }
  return { uploads, moves };
}

export function afterMoves(path: string, moves: Move[]): string {
  return moves.reduce((place, move) => movedPath(place, [move]) ?? place, path);
}

/** Anyone who commits can write such a line, so one that makes no sense is passed over. */
function pairIn(text: string): string[] | undefined {
  try {
    const pair: unknown = JSON.parse(text);
    return Array.isArray(pair) && pair.every((each) => typeof each === 'string') ? pair : undefined;
  } catch {
    return undefined;
  }
}
