import { expect, test } from 'vitest';
import { describeInBrowser, frameOf, frameWhere, openPage, PATIENCE, serve, targetCount } from './testing/browser.ts';
import { pushFleet, spiral } from './testing/fleet.ts';
import { labelsOf, targetIn } from './testing/frames.ts';
import { button, expectAccessible, expectTidy, fragmentOf, openFragment, panel, panelText } from './testing/panels.ts';

// A page is slow to open, so the test uses one page for several named steps.

const CENTER = [4, 52];
const MARKUP = '<img src=x onerror=alert(1)>';

const mixedFleet = () => [
  ...spiral(CENTER, 30),
  { id: 'ship', name: 'Ålesund', kind: 'vessel', lon: 3.7, lat: 52.3, speed: 5, course: 0 },
  { id: 'bus', name: MARKUP, kind: 'vehicle', lon: 4.3, lat: 51.7 },
  { id: 'parked', name: 'PARKED', kind: 'aircraft', lon: 4.3, lat: 52.3, onGround: true },
  { id: 'far', name: 'FAR1', kind: 'aircraft', squawk: '4321', lon: 20, lat: 40, altitude: 9000, speed: 60, course: 0 },
];

const listed = (page) => page.locator('[role=gridcell]:first-child').allInnerTexts();
const choose = (page, group, name) =>
  page.getByRole('radiogroup', { name: group, exact: true }).getByRole('radio', { name, exact: true }).check();

async function search(page, text) {
  await page.keyboard.press('/');
  await page.keyboard.type(text);
}

async function countsHiddenLabels(page) {
  await targetCount(page, 33);
  await page.getByLabel('Most labels').fill('7');
  await frameWhere(page, (frame) => labelsOf(frame).length === 7);
  await panelText(page, 'Status').toMatch(/33 targets\s+Labels: \d whole, \d short, 26 hidden.*connected.*\d s ago/s);
  await choose(page, 'Label mode', 'All');
  await frameWhere(page, (frame) => labelsOf(frame).length === 33);
  await fragmentOf(page).toMatch(/k=7&mode=all|mode=all&k=7/);
  await openFragment(page, 'map=7/52/4');
  await expect.poll(() => page.getByLabel('Most labels').inputValue(), PATIENCE).toBe('');
}

async function listsWhatIsOnTheMap(page) {
  await button(page, 'Targets').click();
  await page.getByRole('grid', { name: '33 targets in view' }).waitFor();
  expect((await listed(page)).slice(0, 4)).toEqual([MARKUP, 'Ålesund', 'PARKED', 'TST100']);
  await page.getByRole('button', { name: 'Alt ft' }).dblclick();
  await expect.poll(async () => (await listed(page))[0], PATIENCE).toBe('TST129');
  await page.getByRole('gridcell', { name: 'TST101' }).click();
  await page.keyboard.press('ArrowDown');
  await panelText(page, 'Selection').toMatch(/TST100.*Altitude\s+1,000 ft.*Speed\s+117 kt.*Course\s+090°.*Shown for/s);
  await page.getByRole('img', { name: 'Colour shows altitude, from 0 to 40,000 ft' }).waitFor();
  await page.getByRole('img', { name: 'Altitude plot: 1,000 ft' }).waitFor();
  await page.getByRole('img', { name: /^Speed plot: 11\d/ }).waitFor();
  await fragmentOf(page).toMatch(/select=t0/);
  await expectTidy(page);
  await expectAccessible(page);
}

async function pinsByKeypad(page) {
  const sideOf = (frame) => {
    const { x, y, w, h, label } = targetIn(frame, 't0');
    const side = (start, size, at) => (start > at ? 1 : start + size < at ? -1 : 0);
    return label && [side(label[0], w, x), side(label[1], h, y)].join();
  };
  await page.keyboard.press('Numpad1');
  await frameWhere(page, (frame) => sideOf(frame) === '-1,1');
  await page.keyboard.press('8');
  await frameWhere(page, (frame) => sideOf(frame) === '0,-1');
  await page.keyboard.press('5');
  await button(page, 'Release label').waitFor({ state: 'detached' });
}

async function saysWhyALabelIsHidden(page) {
  await page.keyboard.press('8');
  await page.getByLabel('Most labels').fill('1');
  await page.getByRole('gridcell', { name: 'TST129' }).click();
  await panelText(page, 'Selection').toMatch(/TST129.*Hidden until/s);
  await page.getByLabel('Most labels').fill('');
  await button(page, 'Deselect').click();
  await page.keyboard.press('0');
}

async function filters(page) {
  await page.keyboard.press('i');
  await page.getByLabel('Vessels').uncheck();
  await page.getByLabel('On the ground').uncheck();
  await page.getByLabel('At or below').fill('10500');
  await targetCount(page, 11);
  await panelText(page, 'Status').toMatch(/22 filtered out/);
  await fragmentOf(page).toMatch(/hide=vessel,ground&ceiling=10500/);
  await page.getByLabel('Aircraft').uncheck();
  await page.getByLabel('Vehicles').uncheck();
  await page.getByText('The filters hide all that is in view: 33 targets.').waitFor();
  await expectAccessible(page);
  await button(page, 'Show them').click();
  await targetCount(page, 33);
  await page.keyboard.press('Escape');
}

async function searches(page) {
  await search(page, 'EGLL');
  await page.getByRole('option', { name: /Heathrow/ }).waitFor();
  await page.keyboard.press('Enter');
  await fragmentOf(page).toMatch(/map=9\/51\.47\d*\/-0\.4/);
  await page.getByText('No traffic in this view, but 34 targets elsewhere.').waitFor();
  await button(page, 'Go to the traffic').click();
  await frameWhere(page, ({ targets }) => targets.length > 30);

  await openFragment(page, 'map=7/52/4');
  await search(page, '4321');
  await page.keyboard.press('Enter');
  await frameWhere(page, ({ targets }) => targets.length === 1 && targets[0].id === 'far');
  await search(page, 'ship');
  await page.getByRole('option', { name: /Ålesund/ }).waitFor();
  await page.keyboard.press('Escape');
  await search(page, 'tst10');
  await page.getByRole('option', { name: /TST109/ }).waitFor();
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await panelText(page, 'Selection').toMatch(/TST101/);
}

async function follows(page) {
  await button(page, 'Follow').click();
  await fragmentOf(page).toMatch(/follow=t1/);
  await openFragment(page, 'map=14/52/4&follow=t1');
  const offCenter = (frame) => Math.hypot(targetIn(frame, 't1')?.x - 600, targetIn(frame, 't1')?.y - 350);
  const { t } = await frameWhere(page, (frame) => frame.targets.length === 1 && offCenter(frame) < 1);
  expect(offCenter(await frameWhere(page, (frame) => frame.t > t + 0.5))).toBeLessThan(1);
  await button(page, 'Stop').click();
  await frameWhere(page, (frame) => offCenter(frame) > 2);
}

async function alerts(page, fleet) {
  await page.evaluate(() => {
    const { start } = OscillatorNode.prototype;
    window.tones = 0;
    OscillatorNode.prototype.start = function (when) {
      window.tones++;
      start.call(this, when);
    };
  });
  await page.keyboard.press('s');
  await page.getByLabel('Sound until acknowledged').check();
  const sample = await page.evaluate(() => window.tones);
  fleet.at(-1).squawk = '7600';
  await panelText(page, 'Alerts').toMatch(/FAR1\s+Emergency, radio failure, squawk 7600/);
  await expect.poll(() => page.evaluate(() => window.tones), PATIENCE).toBeGreaterThan(sample);
  await expect.poll(() => page.title(), PATIENCE).toBe('(1) datablock');

  const animation = () => panel(page, 'Alerts').evaluate((element) => getComputedStyle(element).animationName);
  expect(await animation()).not.toBe('none');
  await page.emulateMedia({ reducedMotion: 'reduce' });
  expect(await animation()).toBe('none');
  await expectAccessible(page);

  await button(page, 'Acknowledge FAR1').click();
  await expect.poll(() => page.title(), PATIENCE).toBe('datablock');
  await page.getByRole('button', { name: /^FAR1/ }).click();
  await frameWhere(page, (frame) => targetIn(frame, 'far'));
}

async function keepsSettings(page, fleet) {
  fleet.at(-1).squawk = '4321';
  await panel(page, 'Alerts').waitFor({ state: 'detached' });
  await page.keyboard.press('s');
  const { h } = targetIn(await frameOf(page), 'far');
  await page.getByRole('slider', { name: 'Text size' }).fill('18');
  await choose(page, 'Altitude', 'm');
  await choose(page, 'Distance', 'km');
  await choose(page, 'Theme', 'Light');
  const pick = (text) =>
    page.locator('[type=file]').setInputFiles({ name: 'a.geojson', mimeType: 'text/plain', buffer: Buffer.from(text) });
  await pick('\ufeff{"type": "LineString", "coordinates": [[19, 40], [21, 40]]}');
  await panelText(page, 'Settings').toMatch(/Own map: 1 shape/);
  await pick('<kml/>');
  await panelText(page, 'Settings').toMatch(/Own map: 1 shape.*a.geojson cannot be shown: it is not JSON/s);
  await fragmentOf(page).toMatch(/map=[\d.]+\/40[\d.]*\/20.*select=far/);

  await page.reload();
  await panelText(page, 'Selection').toMatch(/FAR1.*9,000 m/s);
  await frameWhere(page, (frame) => targetIn(frame, 'far')?.h > h * 1.4);
  await page.getByRole('img', { name: /^Scale: \d+ k?m/ }).waitFor();
  expect(await page.evaluate(() => document.documentElement.style.colorScheme)).toBe('light');
  await page.keyboard.press('s');
  await panelText(page, 'Settings').toMatch(/Own map: 1 shape/);
}

async function showsHelpAndAWall(page) {
  await page.keyboard.press('?');
  await panelText(page, 'Help').toMatch(/w\s+Wall display/);
  await expectAccessible(page);
  await page.keyboard.press('w');
  await fragmentOf(page).toMatch(/wall=1/);
  expect(await page.getByRole('region').allInnerTexts()).toEqual([
    expect.stringMatching(/Labels: .* hidden.*connected/s),
    expect.stringMatching(/^Alerts/),
  ]);
  await page.getByText('Not certified for separating real traffic').waitFor();
  await expectAccessible(page);
  await page.keyboard.press('Escape');
  await panel(page, 'Tools').waitFor();
}

async function listsACrowd(page, url) {
  const crowd = spiral([40, 52], 12_050, 1500).map(({ id, name, lon, lat }) => ({
    id: `c${id}`,
    name,
    lon,
    lat,
    kind: 'vehicle',
  }));
  await pushFleet(url, crowd);
  crowd.length = 1;
  await openFragment(page, 'map=6/52/40&k=20');
  await page.keyboard.press('l');
  await panelText(page, 'Status').toMatch(/12,000 targets.*50 omitted/s);
  await page.getByRole('grid', { name: '12,000 targets in view' }).press('End');
  await page.locator('[role=row][aria-selected=true][aria-rowindex="12001"]').waitFor();
  expect(await page.getByRole('row').count()).toBeLessThan(60);
  expect(await page.evaluate(() => window.datablock.frame().targets.length)).toBe(12_000);
}

describeInBrowser('the panels', () => {
  test('serve an operator at a desk', async () => {
    const { url } = await serve('serve', 'push:');
    // No pixel is looked at, and WebGL in software pays for each.
    const page = await openPage(`${url}#map=7/52/4`, {
      viewport: { width: 1200, height: 700 },
      deviceScaleFactor: 0.25,
    });
    const fleet = mixedFleet();
    await pushFleet(url, fleet);
    await countsHiddenLabels(page);
    await listsWhatIsOnTheMap(page);
    await pinsByKeypad(page);
    await saysWhyALabelIsHidden(page);
    await filters(page);
    await searches(page);
    await follows(page);
    await alerts(page, fleet);
    await showsHelpAndAWall(page);
    await keepsSettings(page, fleet);
    await listsACrowd(page, url);
  });
});
