import { Notice } from './notice.tsx';

/** Warns that a list may be incomplete, because the server could not read these repositories. */
export function DamageNotice({ damaged = [] }: { damaged: string[] | undefined }) {
  if (damaged.length === 0) return null;
  const [verb, them] = damaged.length === 1 ? ['is', 'it'] : ['are', 'them'];
  return (
    <Notice tone="bad" title="This list may be incomplete">
      {damaged.join(', ')} {verb} damaged on this server and could not be searched. Ask the server's operator
      to restore {them}.
    </Notice>
  );
}
