import { useEffect, useState } from 'react';
import type { Uploaded } from '../../server/api.ts';
import { childOf, parametersOf, type RepositoryPath } from '../address.ts';
import { type InputOf, send } from '../api/client.ts';
import type { QueuedUpload } from './upload-queue.ts';

/** The check waits this long, so that typing a folder's name sends one request and not one per letter. */
const PAUSE_MS = 300;
const ROUTE = 'POST /repos/:owner/:repo/upload-checks';

function dependsOnPlace({ uploaded }: QueuedUpload): boolean {
  return uploaded?.model?.diagnostics.some(({ code }) => code.endsWith('-encoding')) ?? false;
}

/** The items, with those that are not UTF-8 checked again under the `.gitattributes` of the place they go to. */
export function usePlacedChecks(
  items: QueuedUpload[],
  into: RepositoryPath,
  base: string | null,
): QueuedUpload[] {
  // The commit is made on the first base that the page showed.
  const [seen] = useState(base);
  const [answer, setAnswer] = useState<{ question: string; uploads: Uploaded[] }>();
  const files = items
    .filter((item) => dependsOnPlace(item) || (item.uploaded && /(^|\/)\.gitattributes$/.test(item.path)))
    .map(({ path, uploaded }) => ({ path: childOf(into, path).path, upload: uploaded?.id ?? '' }));
  const input: InputOf<typeof ROUTE> = { ...parametersOf(into), body: { base: seen, files } };
  // As text, the request compares equal from one rendering to the next.
  const question = items.some(dependsOnPlace) ? JSON.stringify(input) : '';
  useEffect(() => {
    if (!question) return;
    let isLatest = true;
    const pause = setTimeout(() => {
      send(ROUTE, JSON.parse(question)).then(
        ({ uploads }) => isLatest && setAnswer({ question, uploads }),
        // The check on arrival stays on the page, and the commit reports whatever went wrong here.
        () => {},
      );
    }, PAUSE_MS);
    return () => {
      isLatest = false;
      clearTimeout(pause);
    };
  }, [question]);
  const placed = new Map(answer?.question === question ? answer.uploads.map((each) => [each.id, each]) : []);
  return items.map((item) => {
    const uploaded = placed.get(item.uploaded?.id ?? '');
    return uploaded ? { ...item, uploaded } : item;
  });
}
