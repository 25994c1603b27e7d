import { useEffect, useState } from 'react';
import { useSearchParams } from 'react-router';

/** What has been entered in the form for a new link. */
export interface LinkDraft {
  /** The name of a stock linker. */
  linker: string;
  machine: string;
  holder: string;
  item: string;
  workplan: string;
  workpiece: string;
  as: string;
  repo: string;
  path: string;
}

const KEY = 'anchorage.link-draft';
const BLANK: LinkDraft = {
  linker: 'workplan',
  machine: '',
  holder: '',
  item: '',
  workplan: '',
  workpiece: '',
  as: 'to-be',
  repo: '',
  path: '',
};

/**
 * The form's fields. They last as long as the tab, so that one can fetch the workplan from one file's
 * page and the workpiece from another's; each of those arrives in the query string.
 */
export function useLinkDraft(): [LinkDraft, (change: Partial<LinkDraft>) => void] {
  const [query, setQuery] = useSearchParams();
  const [draft, setDraft] = useState<LinkDraft>(() => ({
    ...BLANK,
    ...JSON.parse(sessionStorage.getItem(KEY) ?? '{}'),
    ...(query.size > 0 && { linker: BLANK.linker }),
    ...Object.fromEntries([...query].filter(([field]) => Object.hasOwn(BLANK, field))),
  }));
  useEffect(() => sessionStorage.setItem(KEY, JSON.stringify(draft)), [draft]);
  // Left in the address, the query would undo later edits on a reload.
  useEffect(() => {
    if (query.size > 0) setQuery({}, { replace: true });
  }, [query, setQuery]);
  return [draft, (change) => setDraft((before) => ({ ...before, ...change }))];
}
