/** How soon the 3D view has a picture: beside online-3d-viewer, and for 10,000 parts beside 100. */
import { readFileSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { launchChromium } from '../browser.ts';
import { Site, seconds } from '../fairness/site.ts';
import { CORPUS } from '../grow.ts';
import { printHeading, printRow } from '../measure.ts';
import { GeneratedModel } from '../scale/generated-model.ts';
import { SHAPES } from '../scale/suite.ts';
import { servePeerViewer } from './peer-viewer.ts';

const LARGE_MODELS = [
  'step/large/SparkFun Arduino Pro Mini.step',
  'step/nist/nist_ctc_02_asme1_ap203.stp',
  'ifc/Office_A_20110811.ifc',
  'ifc/AC20-FZK-Haus.ifc',
];
/** With these, the first visit finds nothing worked out, and no other work goes on beside it. */
const COLD = { limits: { meshesAhead: 0, fragmentsAhead: 0, searchedParts: 0 } };
const SOME_DRAWN = /^[1-9][\d,]* parts? drawn/;
const ALL_DRAWN = /^[1-9][\d,]* parts? drawn$/;
const WARM_VISITS = 3;
const TIMEOUT_MS = 600_000;

export async function benchView(folder: string): Promise<void> {
  const browser = await launchChromium();
  try {
    // The first page that draws also starts the browser's graphics process, which is no cost of either viewer.
    await visit(browser, 'about:blank', [
      (page) => page.evaluate("!!document.createElement('canvas').getContext('webgl2')"),
    ]);
    await besidePeer(folder, browser);
    printHeading('First picture', 'Cold, 100', 'Cold, 10,000', 'Ratio', 'Warm, 100', 'Warm, 10,000', 'Ratio');
    for (const shape of Object.keys(SHAPES)) await bySize(folder, browser, shape);
  } finally {
    await browser.close();
  }
}

async function besidePeer(folder: string, browser: Browser): Promise<void> {
  const peer = await servePeerViewer();
  printHeading(
    'Model',
    'online-3d-viewer',
    'Cold, first picture',
    'Cold, whole',
    'Warm, first picture',
    'Warm, whole',
  );
  for (const path of LARGE_MODELS) {
    const [theirs = 0] = await visit(browser, `${peer.url}/?file=${path}`, [
      (page) => page.waitForFunction("document.title === 'drawn'"),
    ]);
    await Site.using(folder, COLD, async (site) => {
      const name = `model${extname(path)}`;
      await site.push(await site.workTree({ [name]: readFileSync(join(CORPUS, path)) }), 'view');
      const [url, stages] = [
        `${site.server.url}/admin/view/at/main/${name}`,
        [SOME_DRAWN, ALL_DRAWN].map(shown),
      ];
      const times = [...(await visit(browser, url, stages)), ...(await warmVisit(browser, url, stages))];
      printRow(
        basename(path),
        seconds(theirs),
        ...times.map((time) => `${seconds(time)} (${(time / theirs).toFixed(2)})`),
      );
    });
  }
  peer.close();
}

async function bySize(folder: string, browser: Browser, shape: string): Promise<void> {
  const times: number[][] = [];
  for (const size of [100, 10_000])
    await Site.using(folder, COLD, async (site) => {
      const model = new GeneratedModel(
        site,
        folder,
        'view',
        (SHAPES[shape] as (typeof SHAPES)[string])(size),
      );
      await model.generate();
      await model.push();
      const [url, stages] = [model.uriAt('main'), [shown(SOME_DRAWN)]];
      times.push([...(await visit(browser, url, stages)), ...(await warmVisit(browser, url, stages))]);
    });
  const cells = (column: number): string[] => {
    const [small = 0, large = 0] = times.map((row) => row[column]);
    return [seconds(small), seconds(large), (large / small).toFixed(1)];
  };
  printRow(shape, ...cells(0), ...cells(1));
}

type Stage = (page: Page) => Promise<unknown>;

/** Waits for the view's status to match, and for the frame that follows. */
function shown(status: RegExp): Stage {
  const matches = `[...document.querySelectorAll('[role=status]')].some((each) => ${status}.test(each.textContent))`;
  return (page) =>
    page.evaluate(`new Promise((done) => {
      const look = () => requestAnimationFrame(${matches} ? () => requestAnimationFrame(done) : look);
      look();
    })`);
}

/** Each visit starts with an empty browser cache. It gives the time from its start to the end of each stage. */
async function visit(browser: Browser, url: string, stages: Stage[]): Promise<number[]> {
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

async function warmVisit(browser: Browser, url: string, stages: Stage[]): Promise<number[]> {
  const visits: number[][] = [];
  while (visits.length < WARM_VISITS) visits.push(await visit(browser, url, stages));
  return visits.sort((a, b) => (a.at(-1) as number) - (b.at(-1) as number))[WARM_VISITS >> 1] as number[];
}
