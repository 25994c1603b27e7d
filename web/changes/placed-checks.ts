import { useEffect, useState } from 'react';
import { childOf, type RepositoryPath, routeOf } from '../address.ts';
import { send } from '../api/request.ts';
import type { Uploaded } from '../api/shapes.ts';
import type { QueuedUpload } from './upload-queue.ts';

/** The check waits this long, so that typing a folder's name sends one request and not one per letter. */
const PAUSE_MS = 300;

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
    .map(({ path, uploaded }) => ({ path: childOf(into, path).path, upload: uploaded?.id }));
  const question = items.some(dependsOnPlace) ? JSON.stringify({ base: seen, files }) : '';
  const route = routeOf(into, '/upload-checks');
  useEffect(() => {
    if (!question) return;
    let isLatest = true;
    const pause = setTimeout(() => {
      send<{ uploads: Uploaded[] }>('POST', route, JSON.parse(question)).then(
        ({ uploads }) => isLatest && setAnswer({ question, uploads }),
        // The check on arrival stays on the page, and the commit reports whatever went wrong here.
        () => {},
      );
    }, PAUSE_MS);
    return () => {
      isLatest = false;
      clearTimeout(pause);
    };
  }, [route, question]);
  const placed = new Map(answer?.question === question ? answer.uploads.map((each) => [each.id, each]) : []);
  return items.map((item) => {
    const uploaded = placed.get(item.uploaded?.id ?? '');
    return uploaded ? { ...item, uploaded } : item;
  });
}
