import { FOOT } from '@datablock/core';
import { expect, test, vi } from 'vitest';
import { temporaryFile } from '../apps/server/src/testing/files.ts';
import { getJson } from '../apps/server/src/testing/http.ts';
import { readRepoFile } from '../test/testing/manual.ts';
import { describeInBrowser, frameOf, frameWhere, openPage, PATIENCE, serve } from './testing/browser.ts';
import { targetIn } from './testing/frames.ts';
import { openFragment } from './testing/panels.ts';

/** A descent of these hundreds of feet is over in a third of the time that a whole level takes. */
const STEP = 2;

function enRouteProfile() {
  const profile = JSON.parse(readRepoFile('examples/en-route/profile.json'));
  const { cleared } = profile.fields;
  cleared.choices = cleared.choices.flatMap((level) => [level, level - STEP]);
  return temporaryFile('profile.json', JSON.stringify({ ...profile, layers: [] }));
}

describeInBrowser('clearances', () => {
  test('an operator clears a level from a label, and a viewer sees the aircraft obey, and rewinds to before', async () => {
    const { url } = await serve('serve', '--profile', enRouteProfile(), '--operator-token', 'the-operators-secret');
    const levelOf = ({ properties }) => Math.round(properties.altitude / FOOT / 100);
    const aircraft = await vi.waitUntil(async () => {
      const { features } = await getJson(`${url}api/targets`);
      const cruising = features.filter((one) => one.properties.verticalRate === 0 && levelOf(one) >= 300);
      return cruising.find((one) => levelOf(one) <= 400 && Date.now() - Date.parse(one.properties.time) < 10_000);
    }, PATIENCE);
    const { id } = aircraft;
    // An aircraft that has not been assumed is handed over when it starts to descend, and its label then takes no level.
    const assume = { method: 'PATCH', body: '{"state": "assumed"}' };
    expect((await fetch(`${url}api/targets/${id}?token=the-operators-secret`, assume)).status).toBe(204);
    const [level, cleared] = [levelOf(aircraft), levelOf(aircraft) - STEP];
    const [lon, lat] = aircraft.geometry.coordinates;
    const view = `map=7.5/${lat}/${lon}`;
    const small = { viewport: { width: 800, height: 500 } };
    const operator = await openPage(`${url}?token=the-operators-secret#${view}`, small);
    const viewer = await openPage(`${url}#${view}`, small);
    const levelLineOn = (page) => expect.poll(async () => targetIn(await frameOf(page), id)?.lines[1].trim(), PATIENCE);

    // The label moves with its aircraft, so a click on a slow machine may miss it.
    await vi.waitFor(async () => {
      await operator.keyboard.press('Escape');
      const { label } = targetIn(await frameWhere(operator, (frame) => targetIn(frame, id)?.label), id);
      await operator.mouse.click(label[0] + 12, label[1] + 22);
      const editor = operator.getByRole('dialog', { name: `Cleared level of ${aircraft.properties.name}` });
      await editor.waitFor({ timeout: 5000 });
    }, PATIENCE);
    await operator.keyboard.type(`${cleared}`);
    await operator.keyboard.press('Enter');
    const isCleared = async () =>
      (await getJson(`${url}api/targets`)).features.find((one) => one.id === id).properties.cleared;
    await expect.poll(isCleared, PATIENCE).toBe(cleared);
    await levelLineOn(viewer).toMatch(new RegExp(`^\\d{3}.?${cleared}$`));
    await levelLineOn(viewer).toBe(`${cleared}`);

    const before = Math.ceil(Date.parse(aircraft.properties.time) / 1000);
    await openFragment(viewer, `${view}&time=${new Date(before * 1000).toISOString()}`);
    await frameWhere(viewer, ({ t }) => t === before);
    await levelLineOn(viewer).toMatch(new RegExp(`^${level}\\D?$`));
    await levelLineOn(operator).toBe(`${cleared}`);
  });
});
