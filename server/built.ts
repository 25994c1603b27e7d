import { fileURLToPath } from 'node:url';

/** The built web app. This module runs from the source tree and from `dist`; the app is in `dist` either way. */
export const BUILT = fileURLToPath(
  new URL(import.meta.url.endsWith('.ts') ? '../dist/web' : '../web', import.meta.url),
);
