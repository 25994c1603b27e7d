/** A server and a browser. Any console error, exception or request to another origin fails the test. */
import { readFileSync } from 'node:fs';
import { afterAll, afterEach, expect } from 'vitest';
import { cross, dot, plus, unit } from '../../model/product/motion.ts';
import { launchChromium } from '../../scripts/bench/browser.ts';
import { hosting } from './hosting.ts';

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });
export const field = (scope, label) => scope.getByLabel(label, { exact: true });
export const panel = (scope, name) => scope.getByRole('region', { name, exact: true });
export const follow = (scope, name) => scope.getByRole('link', { name, exact: true }).click();
export const shows = (scope, text) => scope.getByText(text).first().waitFor();
export const drawn = (page, count) => page.getByText(`${count} parts drawn`, { exact: true }).waitFor();

const AXE = readFileSync(new URL(import.meta.resolve('axe-core/axe.min.js')), 'utf8');

export async function expectAccessible(page) {
  await page.waitForFunction(() => !document.querySelector('.loading, [aria-busy=true]'));
  await page.evaluate(AXE);
  // Every rule runs on every element, but the thousands of passes are not described.
  const { violations } = await page.evaluate(`axe.run({ resultTypes: ['violations'] })`);
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${page.url()} ${id} ${html}`))).toEqual(
    [],
  );
}

export async function site(options = {}) {
  const server = await hosting({
    demo: true,
    // Thumbnails are drawn as boxes, so that a test which passes a folder does not mesh all that is in it.
    limits: { signInsPerMinute: 1000, scriptMs: 30_000, thumbnailMeshes: 0 },
    ...options,
  });
  const browser = await launchChromium();
  let complaints = [];
  afterEach(async () => {
    for (const context of browser.contexts()) await context.close();
    expect(complaints.splice(0)).toEqual([]);
  });
  afterAll(() => browser.close());

  return {
    ...server,
    async visit(address, account?, settings = {}) {
      const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, ...settings });
      const url = new URL(address, server.url);
      page.setDefaultTimeout(45_000);
      page.on('pageerror', (error) => complaints.push(error.message));
      page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
      page.on(
        'request',
        (request) => new URL(request.url()).origin !== url.origin && complaints.push(request.url()),
      );
      if (account)
        await page.request.post(`${server.url}/api/v1/session`, { data: { token: account.token } });
      await page.goto(url.href);
      return page;
    },

    /** Chromium logs every 4xx answer, also one that the page expects and explains. */
    expectAnswers(status) {
      const others = complaints.filter((text) => !text.includes(`responded with a status of ${status}`));
      expect(others.length).toBeLessThan(complaints.length);
      complaints = others;
    },
  };
}

/** How many pixels of the 3D view have a hue, in degrees, and their bounds. The grey background has none. */
export async function pixels(page, [least, most] = [0, 360]) {
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  const showTools = (visibility) =>
    page
      .locator('canvas ~ *, .tool-cards')
      .evaluateAll((all, value) => all.map(({ style }) => Object.assign(style, value) && null), {
        visibility,
      });
  await showTools('hidden');
  const picture = (await page.locator('canvas').screenshot()).toString('base64');
  await showTools('');
  return page.evaluate(
    async ([base64, least, most]) => {
      const image = await createImageBitmap(
        new Blob([Uint8Array.from(atob(base64), (each) => each.charCodeAt(0))]),
      );
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
      context.drawImage(image, 0, 0);
      const { data } = context.getImageData(0, 0, image.width, image.height);
      const found = { count: 0, left: 1e9, right: -1, top: 1e9, bottom: -1 };
      for (let at = 0; at < data.length; at += 4) {
        const [r, g, b] = [data[at], data[at + 1], data[at + 2]];
        if (Math.max(r, g, b) - Math.min(r, g, b) < 50) continue;
        const hue = ((Math.atan2(Math.sqrt(3) * (g - b), 2 * r - g - b) * 180) / Math.PI + 360) % 360;
        if (hue < least || hue > most) continue;
        const [x, y] = [(at / 4) % image.width, Math.floor(at / 4 / image.width)];
        Object.assign(found, {
          count: found.count + 1,
          left: Math.min(found.left, x),
          right: Math.max(found.right, x + 1),
          top: Math.min(found.top, y),
          bottom: Math.max(found.bottom, y + 1),
        });
      }
      return found;
    },
    [picture, least, most],
  );
}

export const HUES = {
  selected: [305, 335],
  blue: [225, 255],
  green: [105, 155],
  amber: [30, 50],
  red: [0, 10],
};

/** An address's `camera`, which looks at a point from a direction and shows so many millimetres from bottom to top. */
export const cameraOn = (target, direction, height, up = [0, 0, 1]) =>
  `camera=${[...target, ...direction, ...up, height].join('_')}`;

/** Clicks on a point of the model, as the camera in the page's address sees it. */
export async function clickAt(page, point) {
  const numbers = new URL(page.url()).searchParams.get('camera').split('_').map(Number);
  const [target, direction, up] = [0, 3, 6].map((at) => numbers.slice(at, at + 3));
  const right = unit(cross(up, direction));
  const [offset, box] = [plus(point, target, -1), await page.locator('canvas').boundingBox()];
  const scale = box.height / numbers[9];
  await page.mouse.click(
    box.x + box.width / 2 + scale * dot(offset, right),
    box.y + box.height / 2 - scale * dot(offset, unit(cross(direction, right))),
  );
}

/** The text of the first value with this term in a list of terms and values. */
export const fact = (scope, term) => scope.locator(`dt:text-is("${term}") + dd`).first().innerText();
