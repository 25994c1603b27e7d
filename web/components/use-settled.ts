import { useEffect, useState } from 'react';

const PAUSE_MS = 250;

/** Gives a text once it has stopped changing, so that typing does not send a request for each key. */
export function useSettled(text: string): string {
  const [settled, setSettled] = useState(text);
  useEffect(() => {
    const timer = setTimeout(setSettled, PAUSE_MS, text);
    return () => clearTimeout(timer);
  }, [text]);
  return settled;
}
