/** Times visits to a page that draws a model. */
import type { Browser, Page } from 'playwright-core';

export const SOME_DRAWN = /^[1-9][\d,]* parts? drawn/;
export const ALL_DRAWN = /^[1-9][\d,]* parts? drawn$/;
const WARM_VISITS = 3;
const TIMEOUT_MS = 600_000;

type Stage = (page: Page) => Promise<unknown>;

/** Waits for the view's status to match, and for the frame that follows. */
export function shown(status: RegExp): Stage {
  const matches = `[...document.querySelectorAll('[role=status]')].some((each) => ${status}.test(each.textContent))`;
  return (page) =>
    page.evaluate(`new Promise((done) => {
      const look = () => requestAnimationFrame(${matches} ? () => requestAnimationFrame(done) : look);
      look();
    })`);
}

/** Each visit starts with an empty browser cache. It gives the time from its start to the end of each stage. */
export async function visit(browser: Browser, url: string, stages: Stage[]): Promise<number[]> {
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
  page.setDefaultTimeout(TIMEOUT_MS);
  const [started, times] = [performance.now(), [] as number[]];
  await page.goto(url, { waitUntil: 'domcontentloaded' });
  for (const stage of stages) {
    await stage(page);
    times.push(performance.now() - started);
  }
  await page.context().close();
  return times;
}

/** The visit in the middle, by the time of its last stage. */
export async function warmVisit(browser: Browser, url: string, stages: Stage[]): Promise<number[]> {
  const visits: number[][] = [];
  while (visits.length < WARM_VISITS) visits.push(await visit(browser, url, stages));
  return visits.sort((a, b) => (a.at(-1) as number) - (b.at(-1) as number))[WARM_VISITS >> 1] as number[];
}

/** The first page that draws also starts the browser's graphics process, which is no cost of any viewer. */
export async function startGraphics(browser: Browser): Promise<void> {
  const script = "!!document.createElement('canvas').getContext('webgl2')";
  await visit(browser, 'about:blank', [(page) => page.evaluate(script)]);
}
