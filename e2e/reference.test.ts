import { expect, test } from 'vitest';
import { DARK } from '../apps/client/src/store/theme.ts';
import { dataFolder } from '../apps/server/src/reference/testing/tables.ts';
import { temporaryFile } from '../apps/server/src/testing/files.ts';
import { localServer } from '../apps/server/src/testing/http.ts';
import { describeInBrowser, frameWhere, openPage, serve, targetCount } from './testing/browser.ts';
import { like, near, shotWhere } from './testing/screenshot.ts';

const traffic = () =>
  temporaryFile(
    'traffic.csv',
    `time,id,lat,lon,kind,name,type
2024-05-01T12:00:00Z,4ca2d6,52.01,-0.01,aircraft,PFN12,B738
2024-05-01T12:00:00Z,43c001,51.99,0.01,aircraft,RESCUE,EC35`,
  );

describeInBrowser('the reference tables', () => {
  test('give the runways, and fields for the panel and the filters', async () => {
    const { url } = await serve('replay', traffic(), '--speed=0', '--data', dataFolder());
    const page = await openPage(`${url}#map=12/52/0&select=4ca2d6`);
    await page.getByRole('region', { name: 'Selection' }).getByText('Puffin Air, Ltd').waitFor();
    await page.getByRole('region', { name: 'Selection' }).getByText('Ireland').waitFor();
    // At this zoom the open runway reaches 116 px east of the middle. The closed one would cross it.
    await shotWhere(page, ({ pixels }) => {
      const surface = pixels(like(DARK.colors.coast, 3));
      expect(near(surface, 580, 320, 4).length).toBeGreaterThan(8);
      expect(near(surface, 480, 280, 4)).toEqual([]);
    });

    await page.getByRole('button', { name: 'Deselect' }).click();
    await targetCount(page, 2);
    await page.getByRole('button', { name: 'Filters' }).click();
    await page.getByLabel('Military').fill('true');
    await frameWhere(page, ({ targets }) => targets.map(({ id }) => id).join() === '43c001');
  });

  test("are not needed for a receiver's site and range", async () => {
    const corners = [
      [52.03, 0],
      [52, 0.06],
      [51.97, 0],
      [52, -0.06],
    ];
    const receiver = await localServer((_, response) => {
      const aircraft = corners.map(([lat, lon], i) => ({ hex: `~00000${i}`, lat, lon, seen_pos: 0 }));
      response.end(JSON.stringify({ now: Date.now() / 1000, aircraft }));
    });
    const { url } = await serve(`${receiver.url}#receiver=52,0`);
    const page = await openPage(`${url}#map=11/52/0`, { stored: { coverage: true, streetMap: false } });
    // The outline's side from north to east has its middle 87 px right of the site, and 71 px above it.
    await shotWhere(page, ({ pixels }) => {
      const violet = pixels((red, green, blue) => blue > 80 && red > green && blue > 1.3 * green);
      expect(near(violet, 567, 249, 10).length).toBeGreaterThan(5);
      expect(near(violet, 480, 320, 5).length).toBeGreaterThan(3);
    });
  });

  test('are offered once, as is the street map, and a ship is drawn to scale without them', async () => {
    const ship = { class: 'AIS', mmsi: 232001234, rxuxtime: 1714564800 };
    const log = [
      { ...ship, type: 5, to_bow: 300, to_stern: 60, to_port: 20, to_starboard: 20 },
      { ...ship, type: 1, lat: 52, lon: 0, speed: 0, heading: 90 },
    ];
    const ships = temporaryFile('ships.jsonl', log.map((message) => JSON.stringify(message)).join('\n'));
    const { url } = await serve('replay', traffic(), ships, '--speed=0');
    const page = await openPage(`${url}#map=12.5/52/0`);
    await page.getByRole('button', { name: 'No thanks' }).click();
    await page.getByText('datablock download').waitFor();
    await page.getByRole('button', { name: 'Got it' }).click();
    await page.reload();
    await targetCount(page, 3);
    // A pixel is 8.3 m here, so the bow is 36 px east of the antenna.
    await shotWhere(page, ({ pixels }) => {
      const hull = pixels((red, green, blue) => green > 70 && green > 1.3 * red && green > 1.15 * blue);
      const onCentreLine = hull.filter(({ top }) => Math.abs(top - 320) < 2).map(({ left }) => left - 480);
      expect(Math.max(...onCentreLine)).toBeCloseTo(36, -0.7);
    });
    expect(await page.locator('.hint').count()).toBe(0);
  });
});
