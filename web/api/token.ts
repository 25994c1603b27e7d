import { useSyncExternalStore } from 'react';

const KEY = 'anchorage.token';
const listeners = new Set<() => void>();

// Signing in or out in one tab does so in all of them.
addEventListener('storage', (event) => {
  if (event.key === KEY || event.key === null) announce();
});

function announce(): void {
  for (const listener of listeners) listener();
}

export function currentToken(): string | null {
  return localStorage.getItem(KEY);
}

export function setToken(token: string | null): void {
  if (token === null) localStorage.removeItem(KEY);
  else localStorage.setItem(KEY, token);
  announce();
}

export function onTokenChange(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function useToken(): string | null {
  return useSyncExternalStore(onTokenChange, currentToken);
}
