import { useEffect, useState } from 'react';

/** The view covers the page by its style, which every phone can do. A browser that can also hides its own bars. */
export function useFullScreen(): [isFull: boolean, setFull: (isFull: boolean) => void] {
  const [isFull, setFull] = useState(false);
  useEffect(() => {
    if (!isFull) return;
    const stop = new AbortController();
    const { signal } = stop;
    document.addEventListener('fullscreenchange', () => document.fullscreenElement || setFull(false), {
      signal,
    });
    document.addEventListener('keydown', ({ key }) => key === 'Escape' && setFull(false), { signal });
    // If the browser refuses, the view still covers the page.
    if (document.fullscreenEnabled) document.documentElement.requestFullscreen().catch(() => {});
    return () => {
      stop.abort();
      if (document.fullscreenElement) void document.exitFullscreen();
    };
  }, [isFull]);
  return [isFull, setFull];
}
