import { useEffect, useRef } from 'react';
import { urlOf } from '../api/client.ts';

/** A browser opens only six connections to a server, and pages must not wait behind pictures. */
const LOADING_AT_ONCE = 2;

const SYMBOLS = {
  model: 'M12 3l8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9',
  folder: 'M3 6h6l2 2.5h10V19H3z',
  file: 'M6 3h8l4 4v14H6zM14 3v4h4M9 12h6M9 16h6',
};

interface Props {
  /** The address of a model, a part or a folder. Without it, only the symbol is shown. */
  uri?: string | undefined;
  size?: 'small' | 'large';
  /** It stands in until the picture has come, and stays if there is none. */
  symbol?: keyof typeof SYMBOLS;
}

/** A picture that is asked for only once it comes near the window. It adds nothing for a screen reader. */
export function Thumbnail({ uri, size = 'small', symbol = 'model' }: Props) {
  const frame = useRef<HTMLSpanElement>(null);
  const source = uri && urlOf('GET /thumbnail', { uri, size, blank: '1' });
  useEffect(() => (source && frame.current ? showWhenSeen(frame.current, source) : undefined), [source]);
  return (
    <span ref={frame} className={`thumbnail ${size}`} aria-hidden="true">
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <path d={SYMBOLS[symbol]} />
      </svg>
    </span>
  );
}

/** The pictures that are in sight, and wait for their turn. */
const waiting = new Set<() => Promise<void>>();
let loading = 0;

function loadNext(): void {
  const [load] = waiting;
  if (!load || loading === LOADING_AT_ONCE) return;
  waiting.delete(load);
  loading++;
  void load().finally(() => {
    loading--;
    loadNext();
  });
}

/** Puts the picture into the frame once it has come. It returns the function that undoes this. */
function showWhenSeen(frame: HTMLElement, source: string): () => void {
  const image = Object.assign(new Image(), { alt: '' });
  let isWanted = true;
  async function load(): Promise<void> {
    observer.disconnect();
    image.src = source;
    await image.decode().catch(() => {});
    // The server sends a single pixel for what it cannot draw.
    if (isWanted && image.naturalWidth > 1) frame.append(image);
  }
  const observer = new IntersectionObserver(
    (changes) => {
      if (changes.at(-1)?.isIntersecting) waiting.add(load);
      else waiting.delete(load);
      loadNext();
    },
    { rootMargin: '200px' },
  );
  observer.observe(frame);
  return () => {
    isWanted = false;
    observer.disconnect();
    waiting.delete(load);
    image.remove();
  };
}
