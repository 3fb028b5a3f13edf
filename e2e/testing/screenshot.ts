import type { Box } from '@datablock/core';
import type { Page } from 'playwright-core';
import { PNG } from 'pngjs';
import { vi } from 'vitest';
import { frameOf, PATIENCE } from './browser.ts';

type ColorTest = (red: number, green: number, blue: number) => boolean;
type Shot = Awaited<ReturnType<typeof shoot>>;

/** What is on the screen beneath the panels, and the frame last drawn. They agree if the traffic stands still. */
export async function shoot(page: Page) {
  const fadePanels = (opacity: string) =>
    page.evaluate((opacity) => {
      document.getElementById('panels')?.style.setProperty('opacity', opacity);
      return devicePixelRatio;
    }, opacity);
  const ratio = await fadePanels('0');
  const { data, width, height } = PNG.sync.read(await page.screenshot({ caret: 'initial' }));
  await fadePanels('');

  /** The centres of the pixels that pass the test, in CSS pixels and as boxes of no size. */
  function where(test: (at: number) => boolean): Box[] {
    const found: Box[] = [];
    for (let i = 0; i < width * height; i++)
      if (test(i * 4))
        found.push({ left: ((i % width) + 0.5) / ratio, top: (Math.floor(i / width) + 0.5) / ratio, w: 0, h: 0 });
    return found;
  }

  return {
    frame: await frameOf(page),
    data,
    pixels: (test: ColorTest) => where((at) => test(data[at], data[at + 1], data[at + 2])),
    changedFrom: (other: { data: Buffer }) =>
      where((at) => [0, 1, 2].some((part) => Math.abs(data[at + part] - other.data[at + part]) > 8)),
  };
}

/** The first shot that passes the checks, which throw as `expect` does. */
export const shotWhere = (page: Page, check: (shot: Shot) => void): Promise<Shot> =>
  vi.waitFor(async () => {
    const shot = await shoot(page);
    check(shot);
    return shot;
  }, PATIENCE);

/** Passes colours within `tolerance` of this one, in each of red, green and blue. */
export const like =
  ([r, g, b]: readonly number[], tolerance = 24): ColorTest =>
  (red, green, blue) =>
    Math.abs(red - r) <= tolerance && Math.abs(green - g) <= tolerance && Math.abs(blue - b) <= tolerance;

/** Those of the pixels that are within `reach` of a point. */
export const near = (pixels: Box[], x: number, y: number, reach: number) =>
  pixels.filter(({ left, top }) => Math.hypot(left - x, top - y) <= reach);
