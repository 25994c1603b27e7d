/** How soon the 3D view has a picture: beside online-3d-viewer, and for 10,000 parts beside 100. */
import { readFileSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import type { Browser } from 'playwright-core';
import { launchChromium } from '../browser.ts';
import { Site, seconds } from '../fairness/site.ts';
import { CORPUS } from '../grow.ts';
import { printHeading, printRow } from '../measure.ts';
import { GeneratedModel } from '../scale/generated-model.ts';
import { SHAPES } from '../scale/suite.ts';
import { servePeerViewer } from './peer-viewer.ts';
import { ALL_DRAWN, SOME_DRAWN, shown, startGraphics, visit, warmVisit } from './visit.ts';

const LARGE_MODELS = [
  'step/large/SparkFun Arduino Pro Mini.step',
  'step/nist/nist_ctc_02_asme1_ap203.stp',
  'ifc/Office_A_20110811.ifc',
  'ifc/AC20-FZK-Haus.ifc',
];
/** With these, the first visit finds nothing worked out, and no other work goes on beside it. */
const COLD = { limits: { meshesAhead: 0, fragmentsAhead: 0, searchedParts: 0 } };

export async function benchView(folder: string): Promise<void> {
  const browser = await launchChromium();
  try {
    await startGraphics(browser);
    await besidePeer(folder, browser, LARGE_MODELS);
    printHeading('First picture', 'Cold, 100', 'Cold, 10,000', 'Ratio', 'Warm, 100', 'Warm, 10,000', 'Ratio');
    for (const shape of Object.keys(SHAPES)) await bySize(folder, browser, shape);
  } finally {
    await browser.close();
  }
}

export async function besidePeer(folder: string, browser: Browser, paths: string[]): Promise<void> {
  const peer = await servePeerViewer();
  printHeading(
    'Model',
    'online-3d-viewer',
    'Cold, first picture',
    'Cold, whole',
    'Warm, first picture',
    'Warm, whole',
  );
  for (const path of paths) {
    let isDrawn = false;
    const [theirs = 0] = await visit(browser, `${peer.url}/?file=${path}`, [
      async (page) => {
        await page.waitForFunction("document.title !== ''");
        isDrawn = (await page.title()) === 'drawn';
      },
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
        isDrawn ? seconds(theirs) : 'draws nothing',
        ...times.map((time) => seconds(time) + (isDrawn ? ` (${(time / theirs).toFixed(2)})` : '')),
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
