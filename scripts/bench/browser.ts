import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';

/** Chromium's headless shell is the same engine without the windows, and takes less than half the time. */
export const chromiumProgram = (): string | undefined =>
  ['chromium-headless-shell', 'chromium']
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
    .find((path) => existsSync(path));

export const NO_CHROMIUM = 'Chromium is not on PATH: apt-get install chromium-headless-shell.';

export function launchChromium(): Promise<Browser> {
  const executablePath = chromiumProgram();
  if (!executablePath) throw new Error(NO_CHROMIUM);
  return chromium.launch({
    executablePath,
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--disable-quic',
      // Draws WebGL without a graphics card.
      '--enable-unsafe-swiftshader',
    ],
  });
}
