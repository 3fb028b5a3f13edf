import { overlap } from '@datablock/core';
import axe from 'axe-core';
import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import { frameOf, PATIENCE } from './browser.ts';
import { labelsOf } from './frames.ts';

export const panel = (page: Page, name: string) => page.getByRole('region', { name, exact: true });

export const panelText = (page: Page, name: string) => expect.poll(() => panel(page, name).innerText(), PATIENCE);

export const fragmentOf = (page: Page) => expect.poll(() => decodeURIComponent(new URL(page.url()).hash), PATIENCE);

/** Opens a fragment as if the user had typed it, even one that the lagging URL already has. */
export const openFragment = (page: Page, fragment: string) =>
  page.evaluate((fragment) => {
    history.replaceState(null, '', `#${fragment}`);
    dispatchEvent(new HashChangeEvent('hashchange'));
  }, fragment);

export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });

/** Checks what is open against all of axe-core's rules. A theme changes only colours, so the second has only those. */
export async function expectAccessible(page: Page) {
  if (!(await page.evaluate('window.axe !== undefined'))) await page.evaluate(axe.source);
  for (const colorScheme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme });
    await expect
      .poll(() => page.evaluate(() => document.documentElement.style.colorScheme), PATIENCE)
      .toBe(colorScheme);
    const options = { resultTypes: ['violations'], runOnly: colorScheme === 'dark' ? 'color-contrast' : undefined };
    const { violations } = await page.evaluate<axe.AxeResults>(`axe.run(${JSON.stringify(options)})`);
    expect(
      violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`)),
    ).toEqual([]);
  }
}

/** The panels are on the screen and clear of each other, and labels, of which there are some, are clear of them. */
export async function expectTidy(page: Page) {
  const { width, height } = page.viewportSize() ?? { width: 0, height: 0 };
  const faults = async () => {
    const panels = await page.locator('.panel:visible').evaluateAll((elements) =>
      elements.map((element) => {
        const { left, top, width: w, height: h } = element.getBoundingClientRect();
        return { id: element.className, left, top, w, h };
      }),
    );
    const labels = labelsOf(await frameOf(page));
    return [
      ...(labels.length > 0 ? [] : ['no labels']),
      ...panels.filter(({ left, top, w, h }) => left < 0 || top < 0 || left + w > width || top + h > height),
      ...panels.flatMap((a) => [...panels, ...labels].filter((b) => a !== b && overlap(a, b)).map((b) => [a.id, b.id])),
    ];
  };
  await expect.poll(faults, PATIENCE).toEqual([]);
}
