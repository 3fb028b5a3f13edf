import { expect, test } from 'vitest';
import { temporaryFile } from '../apps/server/src/testing/files.ts';
import { describeInBrowser, openPage, PATIENCE, serve, targetCount } from './testing/browser.ts';
import { pushFleet } from './testing/fleet.ts';
import { near, shotWhere } from './testing/screenshot.ts';

/** Keeps the page's notifications in `window.told`, and counts its tones in `window.tones`. */
const listen = (page) =>
  page.addInitScript(() => {
    Object.assign(window, { told: [], tones: 0 });
    window.Notification = function (_, { body }) {
      window.told.push(body.replace(/[\u2066-\u2069]/g, ''));
    };
    window.Notification.permission = 'granted';
    window.OscillatorNode = class extends OscillatorNode {
      start(time) {
        window.tones++;
        super.start(time);
      }
    };
  });

describeInBrowser('watching', () => {
  test("a viewer draws a zone and watches targets, is told once of each, keeps them, and sees the profile's rules", async () => {
    const watch = [{ name: '<b>Ferry</b>', when: { name: 'FERRY' }, for: 0 }];
    const { url } = await serve(
      'push:',
      '--profile',
      temporaryFile('profile.json', JSON.stringify({ version: 1, watch })),
    );
    const fleet = [
      { id: 'v1', name: 'VAN', kind: 'vehicle', lon: 8, lat: 50 },
      { id: 'v2', name: 'BUS', kind: 'vehicle', lon: 8.1, lat: 50 },
      { id: 'f', name: 'FERRY', kind: 'vessel', lon: -70, lat: 40 },
    ];
    await pushFleet(url, fleet);
    const page = await openPage(`${url}#map=10/50/8&select=v2`, { prepare: listen });
    const entries = async () =>
      (await page.locator('.alerts li').allTextContents()).map((text) => text.replace(/[\u2066-\u2069]/g, '')).sort();
    const told = () => page.evaluate(() => window.told);
    await targetCount(page, 2);
    await expect.poll(entries, PATIENCE).toEqual(['FERRY <b>Ferry</b>']);

    await page.getByRole('button', { name: 'Watch', exact: true }).click();
    await expect.poll(told, PATIENCE).toEqual(['BUS: Watched']);
    await page.getByRole('button', { name: 'Settings' }).click();
    await page.getByLabel('Watch a name').fill('klm1');
    await page.keyboard.press('Enter');
    await page.getByRole('button', { name: 'Draw a zone' }).click();
    for (const [x, y] of [
      [420, 260],
      [540, 260],
      [540, 380],
    ])
      await page.mouse.click(x, y);
    await page.mouse.click(420, 380);
    await page.getByRole('button', { name: 'Done' }).click();
    await expect.poll(told, PATIENCE).toEqual(['BUS: Watched', 'VAN: In Zone 1']);
    await shotWhere(page, ({ frame, pixels }) => {
      const { x, y } = frame.targets.find(({ id }) => id === 'v1');
      const amber = pixels((red, _, blue) => red > blue + 60);
      expect(near(amber, x, y, 10).length - near(amber, x, y, 7).length).toBeGreaterThan(30);
    });
    fleet.push({ id: 'k', name: 'KLM1', kind: 'aircraft', lon: 120, lat: 10 });
    await expect.poll(told, PATIENCE).toEqual(['BUS: Watched', 'VAN: In Zone 1', 'KLM1: Watched']);
    expect(await page.evaluate(() => window.tones)).toBe(6);

    await page.getByRole('button', { name: 'Settings' }).click();
    await page.getByLabel('Name of Zone 1').fill('Yard');
    await page.keyboard.press('Enter');
    await page.getByRole('button', { name: 'Stop watching BUS' }).click();
    await page.getByRole('button', { name: 'Reset to the profile' }).click();
    await page.reload();
    await expect.poll(entries, PATIENCE).toEqual(['FERRY <b>Ferry</b>', 'KLM1 Watched', 'VAN In Yard']);
    await expect.poll(() => page.title(), PATIENCE).toBe('(3) datablock');
  });
});
