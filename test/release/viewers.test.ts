/** The release's page and wire work with this server, and its settings and links work in this page. */
import { once } from 'node:events';
import protobuf from 'protobufjs';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { PATIENTLY } from '../../apps/server/src/testing/http.ts';
import { describeInBrowser, frameWhere, openPage } from '../../e2e/testing/browser.ts';
import { saveExport } from '../../e2e/testing/download.ts';
import { pushFleet, spiral } from '../../e2e/testing/fleet.ts';
import { labelsOf, overlapsIn } from '../../e2e/testing/frames.ts';
import { button, panel, panelText } from '../../e2e/testing/panels.ts';
import { callsigns, recordingAround } from '../../e2e/testing/recording.ts';
import { current, push, released, REPORTS, withBoth } from './testing/builds.ts';

const wire = protobuf.loadSync(released.path('proto/wire.proto'));
const [ClientMessage, ServerMessage] = ['ClientMessage', 'ServerMessage'].map((name) => wire.lookupType(name));
const decode = (type, bytes) => type.toObject(type.decode(bytes));

const SETTINGS = {
  view: { lon: -0.45, lat: 51.47, zoom: 8, width: 800, height: 600 },
  style: { detail: 'full', textSize: 11, altitudeUnit: 'fl', speedUnit: 'kt' },
  ...{ mode: 'declutter', symbols: 'avoid', leader: 12, filter: {}, selected: 'abc123' },
  alertLimits: { lateral: 9260, vertical: 304.8, lookAhead: 120, vesselRange: 92.6, vesselLookAhead: 360 },
};

/** The paths of all the fields that are set in a message, such as `update.targets.label.box.w`. */
const fieldsIn = (value, path = '') =>
  typeof value === 'object'
    ? Object.entries(value).flatMap(([key, part]) => fieldsIn(part, Array.isArray(value) ? path : `${path}.${key}`))
    : [path];

test("a client that is built on the release's wire.proto gets every field that it got", async () => {
  const time = Math.floor(Date.now() / 1000) - 5;
  const [before, now] = await withBoth(async ({ serve }) => {
    const { url } = await serve('push:');
    for (const ago of [4, 2, 0])
      await push(
        url,
        REPORTS.map((report) => ({ ...report, time: time - ago })),
      );
    const socket = new WebSocket(`${url.replace('http', 'ws')}ws`);
    onTestFinished(() => socket.terminate());
    const messages = [];
    socket.on('message', (bytes) => messages.push(decode(ServerMessage, bytes)));
    await once(socket, 'message');
    async function answerTo(request, isAnswer) {
      const asked = messages.length;
      socket.send(ClientMessage.encode(request).finish());
      await expect.poll(() => messages.slice(asked).some(isAnswer), PATIENTLY).toBe(true);
      return messages.slice(asked).find(isAnswer);
    }
    const { update } = await answerTo({ settings: SETTINGS }, ({ update }) => update?.targets?.length === 3);
    const answers = [
      await answerTo({ ping: { sent: 1.5 } }, ({ pong }) => pong?.sent === 1.5),
      await answerTo({ trails: { ids: ['abc123'] } }, ({ trails }) => trails),
      await answerTo({ search: { text: 'g-test' } }, ({ found }) => found),
      await answerTo({ reports: { tag: 7, from: time - 60, to: time + 60 } }, ({ reports }) => reports),
      await answerTo({ playback: { time: time - 1 } }, ({ update }) => update?.clock.time === time - 1),
    ];
    return {
      fields: fieldsIn([messages[0], { update }, ...answers.slice(0, -1)]),
      version: messages[0].hello.version,
      identities: Object.fromEntries(update.targets.map(({ identity }) => [identity.id, identity])),
      found: answers[2].found.matches.map(({ identity }) => identity.id),
      reports: answers[3].reports.reports.toSorted((a, b) => a.time - b.time || a.id.localeCompare(b.id)),
    };
  });
  expect(before.fields.filter((field) => !now.fields.includes(field))).toEqual([]);
  expect({ ...now, fields: [] }).toEqual({ ...before, fields: [] });
});

const OPTIONS = { viewport: { width: 1100, height: 700 }, deviceScaleFactor: 0.25 };

/** Stops a server of the release, and starts this checkout's at the same address. */
async function upgrade(server, ...args) {
  await server.stop();
  await current.serve(...args, '--port', new URL(server.url).port);
}

const controlsIn = (page) =>
  panel(page, 'Settings')
    .locator('input:not([type=file], [type=radio]), input:checked')
    .evaluateAll((inputs) =>
      inputs.map(({ type, value, checked, ariaLabel, labels: [label] }) => {
        const name = [label?.closest('[role=radiogroup]')?.ariaLabel, ariaLabel ?? label.innerText].join(' ');
        return `${name.replace(/\s+/g, ' ')}: ${type === 'checkbox' ? checked : value}`;
      }),
    );

async function changeEverySetting(page) {
  const settings = panel(page, 'Settings');
  const before = await controlsIn(page);
  for (const group of await settings.getByRole('radiogroup').all())
    await group.getByRole('radio', { checked: false }).last().click();
  for (const box of await settings.getByRole('checkbox').all()) await box.click();
  for (const slider of await settings.getByRole('slider').all()) await slider.press('End');
  for (const field of await settings.getByRole('spinbutton').all()) {
    await field.fill(String(Math.ceil(Number(await field.inputValue())) + 1));
    await field.blur();
  }
  const buffer = Buffer.from('{"type": "LineString", "coordinates": [[3, 52], [5, 52]]}');
  await settings.locator('[type=file]').setInputFiles({ name: 'a.geojson', mimeType: 'text/plain', buffer });
  await panelText(page, 'Settings').toMatch(/Own map: 1 shape/);
  const changed = await controlsIn(page);
  expect(changed.length).toBeGreaterThanOrEqual(20);
  expect(changed.filter((control) => before.includes(control))).toEqual([]);
  return changed;
}

const LINKS = [
  'map=7.5/52.1/4.2/30&mode=all&hide=vessel,vehicle,ground&floor=9000&ceiling=30000&select=t3&time=2024-05-06T12:05:00Z',
  'map=8/52/4&follow=t2&up=heading&k=3&wall=1&loop=2024-05-06T12:01:00Z/2024-05-06T12:08:00Z&time=2024-05-06T12:04:00Z',
  'time=2024-05-06T12:02:00Z&tower=52.3/4.76/90/60/35',
];

describeInBrowser('the page', () => {
  test('of the release reconnects to this server, and selects, searches, rewinds and exports', async () => {
    const server = await released.serve('push:');
    const page = await openPage(`${server.url}#map=7/52/4`, OPTIONS);
    await panelText(page, 'Status').toMatch(/connected/);
    // The page loads its code for exports on first use, and only its own server has that.
    await pushFleet(server.url, spiral([4, 52], 12));
    await frameWhere(page, ({ targets }) => targets.length === 12);
    await page.keyboard.press('o');
    await saveExport(page);
    await page.keyboard.press('Escape');
    await upgrade(server, 'push:');
    await pushFleet(server.url, spiral([4, 52], 14).slice(12));
    expect(overlapsIn(await frameWhere(page, (frame) => labelsOf(frame).length === 14))).toEqual([]);

    await page.keyboard.press('/');
    await page.keyboard.type('tst104');
    await page.getByRole('option', { name: /TST104/ }).click();
    await panelText(page, 'Selection').toMatch(/TST104.*Speed\s+117 kt.*Shown/s);
    await page.getByRole('img', { name: /^Speed plot: 11\d/ }).waitFor();
    await button(page, 'Pause').click();
    await panelText(page, 'Status').toMatch(/REPLAY/);
    await button(page, 'Go live').click();
    await panelText(page, 'Timeline').toMatch(/LIVE/);
    await page.keyboard.press('o');
    expect((await saveExport(page)).text).toContain('TST104');
  });

  test('shows every setting that was changed in the release', async () => {
    const server = await released.serve('push:');
    const page = await openPage(`${server.url}#map=7/52/4`, OPTIONS);
    await button(page, 'Settings').click();
    const changed = await changeEverySetting(page);
    await upgrade(server, 'push:');
    await page.reload();
    await button(page, 'Settings').click();
    await panelText(page, 'Settings').toMatch(/Own map: 1 shape/);
    const shown = await controlsIn(page);
    expect(changed.filter((control) => !shown.includes(control))).toEqual([]);
  });

  test.for(LINKS)('opens #%s as the release does', async (link) => {
    const file = recordingAround([4, 52], callsigns(12));
    const [before, now] = await withBoth(async ({ serve }) => {
      const { url } = await serve('replay', file);
      const sent = [];
      const prepare = async (page) =>
        page.on('websocket', (socket) =>
          socket.on('framesent', ({ payload }) => sent.push(decode(ClientMessage, payload))),
        );
      const page = await openPage(`${url}#${link}`, { ...OPTIONS, prepare });
      const time = Date.parse(/time=([^&]+)/.exec(link)[1]);
      await panelText(page, 'Status').toContain(new Date(time).toISOString().slice(11, 19));
      const inTower = link.includes('tower');
      const frame = inTower
        ? undefined
        : await frameWhere(page, ({ t, targets }) => t * 1000 === time && targets.length > 0);
      const last = (kind) => sent.findLast((message) => message[kind])[kind];
      const { view, follow, headingUp, mode, maxLabels, filter, selected } = last('settings');
      return {
        asked: {
          view: !inTower && !follow && view,
          follow,
          headingUp,
          mode,
          maxLabels,
          filter,
          selected,
          playback: last('playback'),
        },
        ids: frame?.targets.map(({ id }) => id).sort(),
        hasTools: await panel(page, 'Tools').isVisible(),
        inTower: !(await page.getByRole('application', { name: /^Traffic map/ }).isVisible()),
      };
    });
    expect(now).toEqual(before);
  });
});
