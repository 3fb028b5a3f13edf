import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFile } from '../apps/server/src/testing/files.ts';
import { describeInBrowser, frameOf, openPage, PATIENCE, serve } from './testing/browser.ts';
import { button, expectAccessible, fragmentOf, panel, panelText } from './testing/panels.ts';
import { like, near, shotWhere } from './testing/screenshot.ts';

const MARKUP = '<img src=x onerror=alert(1)>';
const PROFILE = {
  version: 1,
  fields: { cargo: { title: 'Cargo', editable: true, choices: ['milk', 'eggs'] }, note: { editable: true } },
  labels: [
    {
      name: 'dairy',
      when: { cargo: 'milk' },
      lines: ['{name}', '{cargo}', '{note}'],
      color: '#00ff00',
      symbol: 'square',
    },
  ],
  layers: [{ name: 'Depot', file: 'depot.geojson', color: '#ff00ff', fill: 1 }],
  view: { center: [8, 50], zoom: 12 },
  display: { textSize: 14 },
};
const depotAt = (lon) =>
  JSON.stringify({ type: 'Polygon', coordinates: [[[lon, 49.98], [lon + 0.01, 49.98], [lon, 49.99], [lon, 49.98]]] }); // prettier-ignore

/** Serves two parked vans under the profile. `save` replaces a file as most editors do, by renaming another. */
async function serveVans() {
  const path = temporaryFile('profile.json', JSON.stringify(PROFILE));
  function save(name, text) {
    writeFileSync(`${path}.new`, text);
    renameSync(`${path}.new`, join(dirname(path), name));
  }
  save('depot.geojson', depotAt(7.98));
  const { url } = await serve('push:', '--profile', path);
  const van = { kind: 'vehicle', lat: 50, speed: 0 };
  const vans = [
    { ...van, id: 'a', name: 'ALPHA', lon: 8, cargo: 'milk' },
    { ...van, id: 'b', name: 'BRAVO', lon: 8.015, cargo: 'eggs', note: MARKUP },
  ];
  await fetch(`${url}api/reports`, { method: 'POST', body: JSON.stringify(vans) });
  return { page: await openPage(url), save };
}

const targetOf = async (page, id) => (await frameOf(page)).targets.find((target) => target.id === id);
const linesOf = (page, id) => expect.poll(async () => (await targetOf(page, id))?.lines, PATIENCE);

describeInBrowser('a profile', () => {
  test("is drawn, follows its files, outlasts a mistake, yields to the viewer's choices, and serves a dropped file", async () => {
    const { page, save } = await serveVans();
    await linesOf(page, 'a').toEqual(['ALPHA', 'milk']);
    const depot = like([255, 0, 255]);
    await shotWhere(page, ({ frame, pixels }) => {
      expect(frame.targets.find(({ id }) => id === 'a')).toMatchObject({ x: 480, y: 320 });
      expect(near(pixels(like([0, 255, 0])), 480, 320, 5).length).toBeGreaterThan(20);
      expect(pixels(depot).filter(({ left }) => left < 480).length).toBeGreaterThan(1000);
    });
    await panelText(page, 'Legend').toContain('dairy');

    const withLines = (...lines) => JSON.stringify({ ...PROFILE, labels: [{ ...PROFILE.labels[0], lines }] });
    save('profile.json', withLines('{id} {crago}'));
    const notices = expect.poll(() => page.locator('.notices').allInnerTexts(), PATIENCE);
    await notices.toEqual([expect.stringMatching(/^profile.json:1:\d+: labels\[0\].lines\[0\]: .*"crago".*last good/)]);
    await linesOf(page, 'a').toEqual(['ALPHA', 'milk']);
    save('profile.json', withLines('{id} {cargo}'));
    save('depot.geojson', depotAt(8.01));
    await linesOf(page, 'a').toEqual(['a milk']);
    await notices.toEqual([]);
    await shotWhere(page, ({ pixels }) => expect(pixels(depot).at(0)?.left).toBeGreaterThan(480));

    await button(page, 'Settings').click();
    await page.getByLabel('Depot').uncheck();
    await shotWhere(page, ({ pixels }) => expect(pixels(depot)).toEqual([]));
    await page.getByLabel('Label to edit').selectOption('0');
    const editor = page.getByLabel('Lines', { exact: true });
    await editor.fill('{name');
    await panelText(page, 'Settings').toContain('Expected "}"');
    await editor.fill('{name}\nof {cargo}');
    await page.getByRole('img', { name: 'Preview: ALPHA, of milk' }).waitFor();
    await linesOf(page, 'a').toEqual(['ALPHA', 'of milk']);
    const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Save as profile').click()]);
    const saved = readFileSync(await download.path(), 'utf8');
    expect(JSON.parse(saved)).toEqual(JSON.parse(withLines('{name}', 'of {cargo}')));
    await button(page, 'Reset to the profile').click();
    await linesOf(page, 'a').toEqual(['a milk']);
    expect(await page.getByLabel('Depot').isChecked()).toBe(true);

    const csv = 'time,id,lat,lon,cargo\n2026-05-01T12:00:00Z,far,10,20,milk\n2026-05-01T12:01:00Z,far,10,20.001,milk';
    await button(page, 'Open and export').click();
    await page.locator('input[type=file]').setInputFiles(temporaryFile('far.csv', csv));
    await linesOf(page, 'far').toEqual(['far milk']);
    save('profile.json', saved);
    await linesOf(page, 'far').toEqual(['far', 'of milk']);
  });

  test('has its fields in the search, the list, the filters and the panel, where the keyboard edits them', async () => {
    const { page } = await serveVans();
    await linesOf(page, 'a').toEqual(['ALPHA', 'milk']);
    await page.keyboard.press('l');
    await panelText(page, 'Targets').toMatch(/Cargo[^]*ALPHA\s+milk[^]*BRAVO\s+eggs\s+<img/);
    await page.keyboard.press('i');
    await page.getByLabel('Cargo').fill('eggs');
    await linesOf(page, 'a').toBeUndefined();
    await fragmentOf(page).toBe('#where=cargo:eggs');
    await button(page, 'Clear filters').click();
    await button(page, 'Close filters').click();

    await page.keyboard.press('/');
    await page.keyboard.type('egg');
    await page.getByRole('option', { name: /BRAVO.*eggs/ }).waitFor();
    await page.keyboard.press('Enter');
    await panelText(page, 'Selection').toContain(MARKUP);
    const focused = () => page.evaluate(() => document.activeElement.ariaLabel);
    const focus = expect.poll(focused, PATIENCE);
    // A panel takes keys only once it has been painted.
    await expect.poll(() => page.keyboard.press('c').then(focused), PATIENCE).toBe('Cargo: eggs');
    await page.keyboard.press('Enter');
    await focus.toBe('Cargo');
    await expectAccessible(page);
    await page.keyboard.press('ArrowUp');
    await page.keyboard.press('Enter');
    await linesOf(page, 'b').toEqual(['BRAVO', 'milk', MARKUP]);
    await focus.toBe('Cargo: milk');

    // A click on the label's last line opens its text box, and removing the edit brings the feed's value back.
    const dialog = page.getByRole('dialog', { name: 'note of BRAVO' });
    await expect
      .poll(
        async () => {
          const { label, h } = await targetOf(page, 'b');
          if (label) await page.mouse.click(label[0] + 20, label[1] + h - 8);
          return dialog.isVisible();
        },
        { ...PATIENCE, interval: 600 },
      )
      .toBe(true);
    await page.keyboard.type('late');
    await page.keyboard.press('Enter');
    await linesOf(page, 'b').toEqual(['BRAVO', 'milk', 'late']);
    await button(page, 'note: late').click();
    await button(page, 'Remove').click();
    await linesOf(page, 'b').toEqual(['BRAVO', 'milk', MARKUP]);

    await button(page, `note: ${MARKUP}`).click();
    await page.keyboard.press('Escape');
    await focus.toBe(`note: ${MARKUP}`);
    expect([await dialog.count(), await panel(page, 'Selection').count()]).toEqual([0, 1]);
  });
});
