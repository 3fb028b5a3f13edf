import type { Box } from '@datablock/core';
import type { Page } from 'playwright-core';
import { PNG } from 'pngjs';
import { frameOf } from './browser.ts';

/** What is on the screen, and the frame that it shows. The page draws nothing more afterwards. */
export async function freeze(page: Page) {
  await page.evaluate(async () => {
    const nextFrame = requestAnimationFrame.bind(window);
    window.requestAnimationFrame = () => 0;
    await new Promise((resolve) => nextFrame(() => nextFrame(resolve)));
    document.getElementById('panels')?.remove();
  });
  const image = PNG.sync.read(await page.screenshot());
  const ratio = await page.evaluate(() => devicePixelRatio);

  /** The centres of the pixels whose colour passes the test, in CSS pixels and as boxes of no size. */
  function pixels(test: (red: number, green: number, blue: number) => boolean): Box[] {
    const found: Box[] = [];
    for (let i = 0; i < image.width * image.height; i++) {
      if (!test(image.data[i * 4], image.data[i * 4 + 1], image.data[i * 4 + 2])) continue;
      const [column, row] = [i % image.width, Math.floor(i / image.width)];
      found.push({ left: (column + 0.5) / ratio, top: (row + 0.5) / ratio, w: 0, h: 0 });
    }
    return found;
  }

  return { frame: await frameOf(page), pixels };
}
