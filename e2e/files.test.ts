import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { runCli } from '../apps/server/src/testing/cli.ts';
import { SAMPLES } from '../packages/feeds/src/testing/samples.ts';
import { describeInBrowser, frameOf, frameWhere, openPage, PATIENCE, serve, targetCount } from './testing/browser.ts';
import { saveExport } from './testing/download.ts';
import { csvOf, flightsAround } from './testing/flights.ts';
import { labelsOf, targetIn } from './testing/frames.ts';
import { button, expectAccessible, expectTidy, fragmentOf, panel, panelText } from './testing/panels.ts';
import { callsigns, RECORDING_START, recordingOfFlights } from './testing/recording.ts';

const MARKUP = '<img src=x onerror=alert(1)>.csv';

const slow = (flights) => flights.map((flight, i) => ({ ...flight, speed: 5, altitude: 1000 * (i + 1) }));
const csvNear = (center, count) => csvOf(slow(flightsAround(center, callsigns(count))));

async function drop(page, name, content) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(atob(bytes), (char) => char.charCodeAt(0))], name));
      return transfer;
    },
    [name, Buffer.from(content).toString('base64')],
  );
  await page.dispatchEvent('#scope', 'drop', { dataTransfer });
}

async function pick(page, path) {
  await button(page, 'Open and export').click();
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(page, 'Open a file').click()]);
  await chooser.setFiles(path);
}

async function exportsFromTheServer(page) {
  await button(page, 'Open and export').click();
  await page.getByLabel('From (UTC)').fill('12:01');
  await page.getByLabel('To (UTC)').fill('12:00');
  await button(page, 'Export').click();
  await panelText(page, 'Open and export').toMatch(/The end is before the start/);
  await page.getByLabel('To (UTC)').fill('12:02');
  const track = await saveExport(page);
  expect(track.name).toBe('t1-20240506T120100Z.csv');
  const rows = track.text.trim().split('\n');
  expect(rows[0]).toMatch(/^time,id,lat,lon/);
  expect(rows.slice(1).map((row) => row.split(',')[1])).toEqual(Array(13).fill('t1'));

  // Of thirty in view, the filter leaves those from 10,000 ft up, and the selected one. They take two pages.
  await page.getByRole('radio', { name: 'Traffic in view' }).check();
  for (const field of ['From (UTC)', 'To (UTC)']) await page.getByLabel(field).fill('');
  const ids = (await saveExport(page)).text.match(/(?<=Z,)t\d+/g);
  expect(new Set(ids)).toEqual(new Set((await frameOf(page)).targets.map(({ id }) => id)));
  expect(ids).toHaveLength(22 * 121);
  await page.keyboard.press('Escape');
}

async function refusesAsTheCommandLineDoes(page, folder) {
  const bad = join(folder, 'bad.csv');
  writeFileSync(bad, 'time,id,lat,lon\n2024-05-06T12:00:00Z,a,north,4\n');
  const [{ stderr }] = await Promise.all([runCli(['convert', bad, '--to', 'csv']), pick(page, bad)]);
  const cause = stderr.trim().split('bad.csv: ').at(-1);
  await panelText(page, 'File').toContain(`bad.csv: ${cause}`);

  truncateSync(bad, 501 * 2 ** 20);
  await pick(page, bad);
  await panelText(page, 'File').toMatch(/larger than 500 MB/);
  expect((await frameOf(page)).targets).toHaveLength(22);
}

async function correctsColumns(page) {
  const rows = [0, 1, 2].flatMap((i) =>
    ['A', 'B'].map((id, k) => `${id} ${4.5 + k / 10} ${52 + i / 1000} ${RECORDING_START + 10 * i} 120`),
  );
  await drop(page, 'bare.txt', rows.join('\n'));
  await panelText(page, 'Columns').toMatch(/no header row.*longitude\.\s+/s);
  expect(await panel(page, 'File').innerText()).not.toContain('--');

  // The panel has the focus, and its close button and the first column come before the second.
  for (const key of ['Tab', 'Tab', 'Tab']) await page.keyboard.press(key);
  await page.keyboard.type('longitude');
  await page.keyboard.press('Tab');
  await page.keyboard.type('latitude');
  await page.getByLabel('Read Column 5 as').selectOption('altitude');
  await page.getByLabel('Unit of Column 5').selectOption('fl');
  await panelText(page, 'Columns').toMatch(
    /2 targets in 6 positions.*12:00:00\s+A\s+52\.0000\s+4\.5000\s+(FL120|12,000)/s,
  );
  await expectAccessible(page);
  await button(page, 'Play with these columns').press('Enter');
  await frameWhere(page, (frame) => targetIn(frame, 'B'));
  await panel(page, 'Columns').waitFor({ state: 'detached' });
  await button(page, 'Columns').click();
  expect(await page.getByLabel('Read Column 2 as').inputValue()).toBe('lon');

  await drop(page, 'doubt.csv', `time,id,lat,lon,Hdng,<b>\n${RECORDING_START},C,52,4,90,x`);
  await frameWhere(page, (frame) => targetIn(frame, 'C'));
  await panelText(page, 'Columns').toMatch(/<b>.*"Hdng" is not read, but looks like the course\./s);
  await page.keyboard.press('Escape');
  await panel(page, 'Columns').waitFor({ state: 'detached' });
}

async function showsProgressAndCancels(page) {
  const starting = page.waitForEvent('worker');
  // The file's 400 MB outlast this test, and take no memory, since its parts are all one buffer.
  await page.evaluate(() => {
    const rows = new Blob(['2024-05-06T12:00:00Z,a,52,4\n'.repeat(2 ** 20 / 28)]);
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File(['time,id,lat,lon\n', ...Array(400).fill(rows)], 'long.csv'));
    dispatchEvent(new DragEvent('drop', { dataTransfer }));
  });
  const ended = (await starting).waitForEvent('close');
  const share = () => page.getByLabel('Reading the file').evaluate(({ value }) => value);
  await expect.poll(share, PATIENCE).toBeGreaterThan(0);
  await button(page, 'Cancel').click();
  await ended;
  await panel(page, 'File').waitFor({ state: 'detached' });
  expect((await frameOf(page)).targets).toHaveLength(22);
}

async function playsEachFormat(page) {
  await page.evaluate(() => (location.hash = 'map=7/52/4&time=2024-05-06T12:05:00Z'));
  await targetCount(page, 30);
  await drop(page, MARKUP, `${csvNear([-70, -30], 6)}\n2024-05-06T12:10:00Z,t0,95,4,aircraft,X,1,`);
  await frameWhere(page, (frame) => frame.targets.length === 6 && labelsOf(frame).length > 0);
  expect(await panel(page, 'File').innerText()).toContain(MARKUP);
  await panelText(page, 'File').toMatch(/Skipped 1 row \(line 728/);
  await frameWhere(page, ({ t }) => t > RECORDING_START + 1);
  await fragmentOf(page).toBe('');
  // A picture that stands still is not drawn again and again.
  await button(page, 'Pause').click();
  await expectTidy(page);

  await button(page, 'Open and export').click();
  await page.getByRole('radio', { name: 'GeoJSON' }).check();
  const { features } = JSON.parse((await saveExport(page)).text);
  expect(new Set(features.map(({ properties }) => properties.id)).size).toBe(6);
  await expectAccessible(page);
  await page.keyboard.press('Escape');

  await drop(page, 'tracks.gz', gzipSync(csvNear([140, 35], 4)));
  await targetCount(page, 4);
  await drop(page, 'tracks.parquet', SAMPLES.parquet);
  await frameWhere(page, (frame) => targetIn(frame, 'abc123'));
  await drop(
    page,
    'tracks.mcap',
    readFileSync(new URL('../apps/server/src/recording/fixtures/version-1.mcap', import.meta.url)),
  );
  await frameWhere(page, (frame) => targetIn(frame, '211000001'));
}

describeInBrowser('files in the page', () => {
  test('exports, refuses and plays files, sends none of them anywhere, and goes back to the server', async () => {
    const flights = [...slow(flightsAround([4, 52], callsigns(30), 50_000)), ...flightsAround([20, 40], ['FAR'])];
    const recording = recordingOfFlights(flights);
    const { url } = await serve('replay', recording);
    const sent = { methods: new Set(), longest: 0 };
    const prepare = async (page) => {
      page.on('request', (request) => sent.methods.add(request.method()));
      page.on('websocket', (socket) =>
        socket.on('framesent', ({ payload }) => (sent.longest = Math.max(sent.longest, payload.length))),
      );
    };
    const page = await openPage(`${url}#map=7/52/4&select=t1&floor=9500&time=2024-05-06T12:05:00Z`, { prepare });
    await targetCount(page, 22);
    await exportsFromTheServer(page);
    await refusesAsTheCommandLineDoes(page, dirname(recording));
    await showsProgressAndCancels(page);
    await playsEachFormat(page);
    await correctsColumns(page);
    expect([...sent.methods]).toEqual(['GET']);
    expect(sent.longest).toBeLessThan(1000);

    await button(page, 'Back to the server').click();
    await targetCount(page, 30);
    await panelText(page, 'Status').toMatch(/12:05:00.*server\s+connected/s);
    await fragmentOf(page).toBe('#map=7/52/4&time=2024-05-06T12:05:00Z');
  });
});
