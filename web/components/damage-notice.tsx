import { Notice } from './notice.tsx';

/** Warns that a list may be incomplete, because the server could not read these repositories, and `hidden` private ones. */
export function DamageNotice({
  damaged = [],
  hidden = 0,
}: {
  damaged: string[] | undefined;
  hidden?: number;
}) {
  const unnamed = hidden === 0 ? [] : [`${hidden} private ${hidden === 1 ? 'repository' : 'repositories'}`];
  if (damaged.length + hidden === 0) return null;
  const [verb, them] = damaged.length + hidden === 1 ? ['is', 'it'] : ['are', 'them'];
  return (
    <Notice tone="bad" title="This list may be incomplete">
      {[...damaged, ...unnamed].join(', ')} {verb} damaged on this server and could not be searched. Ask the
      server's operator to restore {them}.
    </Notice>
  );
}
