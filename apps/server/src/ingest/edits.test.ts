import { FOOT } from '@datablock/core';
import { connect as connectNats } from '@nats-io/transport-node';
import { once } from 'node:events';
import { get } from 'node:http';
import { Subject } from 'rxjs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { LocalBus } from '../bus/bus.ts';
import { NatsBus } from '../bus/nats.ts';
import { now } from '../clock.ts';
import { checkAccess } from '../http/access.ts';
import { eventStream } from '../http/event-stream.ts';
import { log } from '../log.ts';
import { temporaryFolder } from '../recording/testing/folders.ts';
import { runCli, spawnCli, startServer } from '../testing/cli.ts';
import { temporaryFile } from '../testing/files.ts';
import { ask, getJson, localServer, PATIENTLY, readEvents } from '../testing/http.ts';
import { startInProcessServer, withLimits } from '../testing/in-process-server.ts';
import { describeWithNats, startNats } from '../testing/nats.ts';
import { connectViewer } from '../testing/viewer.ts';
import { skipAhead } from './sources/testing/watch.ts';

log.level = 'silent';
const ownFields = {
  cargo: {},
  note: { editable: true },
  state: { editable: true, choices: ['loading', 'out'] },
  cleared: { editable: true, controls: 'level' },
};
const VAN = { id: 'van/7 ü', kind: 'vehicle', lat: 50, lon: 8 };
const VIEW = { lon: 8, lat: 50, zoom: 8, bearing: 0, width: 800, height: 600 };

const bearer = (token) => ({ Authorization: `Bearer ${token}` });
const push = (url, report, headers = {}) =>
  fetch(`${url}api/reports`, { method: 'POST', body: JSON.stringify(report), headers });
async function patch(url, body, headers = {}, id = VAN.id) {
  const text = typeof body === 'string' ? body : JSON.stringify(body);
  const answer = await ask(`${url}api/targets/${encodeURIComponent(id)}`, headers, text, 'PATCH');
  return `${answer.status} ${answer.text}`.trim();
}
const targetsAt = async (url) => (await getJson(`${url}api/targets`)).features.map(({ properties }) => properties);

/** Returns a function that gives the own fields that a viewer's page would now draw for the one target. */
async function ownFieldsSeenAt(url) {
  const viewer = await connectViewer(url);
  onTestFinished(viewer.close);
  viewer.configure({ view: VIEW });
  return () => (viewer.frame(), [...viewer.plan.targets.values()][0]?.identity.own);
}

test("an edit reaches viewers and events, outlasts the feed's next report, and null gives the feed's value back", async () => {
  const { url } = await startInProcessServer({ ownFields });
  await push(url, { ...VAN, cargo: 'milk', state: 'loading', colour: 'red' });
  const [events, seen] = [await readEvents(url), await ownFieldsSeenAt(url)];

  expect(await patch(url, { state: 'out', note: ' <b>late</b> ' })).toBe('204');
  await push(url, { ...VAN, state: 'loading' });
  await expect.poll(seen, PATIENTLY).toEqual({ cargo: 'milk', state: 'out', note: '<b>late</b>' });
  expect(await patch(url, { state: null, note: '' })).toBe('204');

  const [target] = await targetsAt(url);
  expect(target).toMatchObject({ cargo: 'milk', state: 'loading' });
  expect(Object.keys(target).filter((name) => ['note', 'colour', 'own'].includes(name))).toEqual([]);
  const event = { type: 'edit', id: VAN.id, time: expect.stringMatching(/^\d{4}-.*Z$/) };
  await expect.poll(events, PATIENTLY).toEqual([
    { ...event, fields: { state: 'out', note: '<b>late</b>' } },
    { ...event, fields: { state: null, note: null } },
  ]);
});

test('a bad edit is refused whole, with its cause', async () => {
  const { url } = await startInProcessServer({ ownFields });
  await push(url, VAN);
  for (const [body, answer] of [
    ['{', '400 The body must be a JSON object'],
    ['[1]', '400 The body must be a JSON object'],
    [{}, '400 The body must be a JSON object'],
    [{ note: 'x', cargo: 'tea' }, '400 "cargo" is not an editable field; there are note, state, cleared.'],
    [{ lat: 1 }, '400 "lat" is not an editable field'],
    ['{"__proto__": {"note": 1}}', '400 "__proto__" is not an editable field'],
    [{ state: 'lost' }, '400 state: "lost" is not one of loading, out.'],
    [{ cleared: 'high' }, '400 cleared: "high" is not a number.'],
    [{ cleared: 35_000 }, '400 cleared: 35000 is more than 600.'],
    ['{"note": 1e999}', '400 note: '],
    [{ note: ['x'] }, '400 note: ["x"] is not text, a number, true or false.'],
    [{ note: 'x'.repeat(65) }, '400 note: the text is longer than 64 characters.'],
    [{ note: 'a\nb' }, '400 note: the text has a control character.'],
    [{ note: ' '.repeat(70_000) }, '413 The body of an edit may have at most 64 kB.'],
  ])
    expect(await patch(url, body)).toContain(answer);
  expect(await patch(url, { note: 'x' }, {}, 'van-8')).toBe('404 No live target has the id "van-8".');
  expect(await targetsAt(url)).toEqual([expect.not.objectContaining({ note: expect.anything() })]);
  expect(await patch((await startInProcessServer()).url, { note: 'x' })).toContain('400 No field is editable');
});

const PROXIED = { origin: 'https://display.example' };
const OPERATED = { operatorToken: 'operate' };

test.each([
  [{}, {}, 204],
  [{}, { 'X-Forwarded-For': '192.0.2.1' }, 403],
  [{}, { Origin: 'http://127.0.0.1:1' }, 403],
  [{}, { Origin: 'null' }, 403],
  [{}, { 'Sec-Fetch-Site': 'same-site' }, 403],
  [{ token: 'view' }, bearer('view'), 403],
  [{ ...PROXIED, public: true }, {}, 403],
  [OPERATED, {}, 401],
  [OPERATED, bearer('operate'), 204],
  [OPERATED, bearer('send'), 401],
  [OPERATED, { ...bearer('operate'), Origin: 'https://other.example' }, 403],
  [{ ...OPERATED, ...PROXIED, token: 'view' }, bearer('view'), 403],
  [{ ...OPERATED, ...PROXIED, token: 'view' }, { ...bearer('operate'), Origin: PROXIED.origin }, 204],
  [{ ...OPERATED, ...PROXIED, public: true }, {}, 401],
])('with %o, an edit with %o gets %i', async (access, headers, status) => {
  const { url } = await startInProcessServer({ ownFields, ingestToken: 'send', ...access });
  await push(url, VAN, bearer('send'));
  expect(await patch(url, { note: 'x' }, headers)).toMatch(new RegExp(`^${status}`));
});

test('an operator signs in as a viewer does, may watch but not push, and is told by the hello', async () => {
  const { url } = await startInProcessServer({ ownFields, token: 'view', ingestToken: 'send', ...OPERATED });
  await push(url, VAN, bearer('send'));
  const signIn = async (token) => ({
    Cookie: (await ask(`${url}?token=${token}`)).headers['set-cookie'][0].split(';')[0],
  });
  for (const [token, mayEdit, status] of [
    ['view', undefined, '403'],
    ['operate', true, '204'],
  ]) {
    const headers = await signIn(token);
    const viewer = await connectViewer(url, { headers });
    viewer.close();
    expect([viewer.hello.mayEdit, (await patch(url, { note: 'x' }, headers)).slice(0, 3)]).toEqual([mayEdit, status]);
  }
  expect((await push(url, VAN, bearer('operate'))).status).toBe(401);
  expect((await ask(`${url}api/events`)).status).toBe(401);
  expect((await ask(`${url}api/events`, bearer('view'), undefined, 'HEAD')).status).toBe(200);
});

test('with no token but that of operators, an exposed server shows nobody else anything', async () => {
  const access = { host: '127.0.0.1', ...PROXIED, ...OPERATED };
  checkAccess(access);
  const { url } = await startInProcessServer(access);
  for (const route of ['api/targets', 'api/events', 'metrics']) expect((await ask(url + route)).status).toBe(401);
  expect((await ask(`${url}api/targets`, bearer('operate'))).status).toBe(200);
  expect(() => checkAccess({ ...access, token: 'operate' })).toThrow('must differ from --token');
  expect(() => checkAccess({ ...access, ingestToken: 'operate' })).toThrow('must differ from --ingest-token');
});

test('a reader of events that stops reading is dropped, which makes room for another', async () => {
  withLimits({ eventReaders: 1 });
  const [events$, responses] = [new Subject(), []];
  const send = eventStream(events$);
  const { url } = await localServer((_, response) => (responses.push(response), send(response)));
  const [stalled] = await once(get(url), 'response');
  stalled.on('error', () => undefined).pause();
  expect(() => send(responses[0])).toThrow('limit of 1 readers');
  const event = { type: 'edit', id: 'x'.repeat(50_000) };
  let most = 0;
  while (events$.observed) {
    events$.next(event);
    most = Math.max(most, responses[0].writableLength);
    await new Promise(setImmediate);
  }
  expect(most).toBeLessThan(400_000);
  await readEvents(url);
});

test("a live target's edits are stated again after a minute, which is no event", async () => {
  const [bus, stated] = [new LocalBus(), []];
  bus.subscribe({ since: 0 }, ({ reports }) => void stated.push(...reports.filter(({ edits }) => edits)));
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const { url } = await startInProcessServer({ ownFields }, ['push:'], bus);
  await push(url, VAN);
  const edits = [{ field: 'note', value: 'old', time: now() - 61 }];
  await bus.publish([VAN.id, 'gone'].map((id) => ({ id, time: edits[0].time, edits })));
  const events = await readEvents(url);
  await vi.advanceTimersByTimeAsync(20_000);
  expect(stated.slice(2)).toEqual([{ id: VAN.id, time: expect.closeTo(now(), -1.7), edits }]);
  await patch(url, { note: 'new' });
  await vi.waitFor(() => expect(events().map(({ fields }) => fields)).toEqual([{ note: 'new' }]), PATIENTLY);
});

test("an edit outlasts a step of the server's clock, and can still be cleared", async () => {
  const { url } = await startInProcessServer({ ownFields });
  await push(url, { ...VAN, cargo: 'milk' });
  await patch(url, { note: 'late' });
  skipAhead(-3600);
  await expect
    .poll(async () => Date.parse((await targetsAt(url))[0].time), PATIENTLY)
    .toBeLessThan(Date.now() + 60_000);
  expect(await targetsAt(url)).toMatchObject([{ cargo: 'milk', note: 'late' }]);
  await patch(url, { note: null });
  expect((await targetsAt(url))[0]).not.toHaveProperty('note');
});

test('an edit survives a restart with --record, and is in what the recording converts to', async () => {
  const folder = temporaryFolder();
  const profile = temporaryFile('profile.json', JSON.stringify({ version: 1, fields: ownFields }));
  const args = ['push:', '--record', folder, '--profile', profile];
  const first = await startServer(args);
  onTestFinished(async () => void (await first.stop()));
  await push(first.url, { ...VAN, speed: 0, time: now() - 10, cargo: '=milk', state: 'loading' });
  await patch(first.url, { state: 'out' });
  await first.stop();

  const second = await startServer(args);
  onTestFinished(async () => void (await second.stop()));
  await expect.poll(() => targetsAt(second.url), PATIENTLY).toMatchObject([{ cargo: '=milk', state: 'out' }]);
  await push(second.url, { ...VAN, state: 'loading' });
  await second.stop();
  const { stdout } = await runCli(['convert', folder, '--to', 'csv']);
  expect(stdout.match(/[^,\n]*,[^,\n]*$/gm)).toEqual(['cargo,state', "'=milk,loading", "'=milk,out"]);
});

describeWithNats('edits', () => {
  async function serverOn(nats, sources) {
    const bus = new NatsBus(nats.url);
    onTestFinished(() => bus.close());
    return { bus, ...(await startInProcessServer({ ownFields }, sources, bus)) };
  }

  test('an edit on one server reaches the viewers and events of another, and one that starts later', async () => {
    const nats = await startNats();
    const [a, b] = [await serverOn(nats, ['push:']), await serverOn(nats, [])];
    await push(a.url, { ...VAN, cargo: 'milk' });
    const [events, seen] = [await readEvents(a.url), await ownFieldsSeenAt(a.url)];
    await expect.poll(() => patch(b.url, { note: 'late' }), PATIENTLY).toBe('204');
    await expect.poll(seen, PATIENTLY).toEqual({ cargo: 'milk', note: 'late' });
    await expect.poll(events, PATIENTLY).toMatchObject([{ fields: { note: 'late' } }]);
    const late = await serverOn(nats, []);
    await expect.poll(() => targetsAt(late.url), PATIENTLY).toMatchObject([{ cargo: 'milk', note: 'late' }]);
  });

  test("the bus takes reports with the largest own fields, and drops another program's bad ones", async () => {
    const nats = await startNats();
    const { bus, traffic } = await serverOn(nats, []);
    const own = Object.fromEntries(Array.from({ length: 32 }, (_, i) => [`f${i}`.padEnd(32, 'x'), '船'.repeat(64)]));
    await bus.publish(Array.from({ length: 400 }, (_, i) => ({ ...VAN, id: `v${i}`, time: now(), own })));
    const raw = await connectNats({ servers: nats.url });
    const bad = `{"__proto__":1,"lat":2,"list":[],"long":"${'x'.repeat(65)}","good":1}`;
    const fix = `{"id":"odd","time":${now()},"lat":1,"lon":1,"own":${bad}}`;
    await raw.request('datablock.reports', `[${fix},{"id":"odd","time":1,"edits":[null,{"field":"id"}]}]`);
    await raw.close();
    await expect.poll(() => traffic.size, PATIENTLY).toBe(401);
    expect([traffic.track('v399').identity.own, traffic.track('odd').identity.own]).toEqual([own, { good: 1 }]);
  });

  test('a simulator in another process obeys a cleared level', async () => {
    const nats = await startNats();
    const profile = temporaryFile('profile.json', JSON.stringify({ version: 1, fields: ownFields }));
    const { child, exited } = spawnCli(['ingest', 'sim:', '--nats', nats.url, '--profile', profile]);
    onTestFinished(async () => void (child.kill(), await exited));
    const { url, traffic } = await serverOn(nats, []);
    const isCruising = ({ motion, time }) => motion.altitude > 9000 && !motion.verticalRate && time > now() - 10;
    const { identity } = await vi.waitUntil(() => traffic.tracks().find(isCruising), PATIENTLY);
    expect(await patch(url, { cleared: 200 }, {}, identity.id)).toBe('204');
    const motion = () => traffic.track(identity.id).motion;
    await expect.poll(() => motion().selectedAltitude, PATIENTLY).toBeCloseTo(20_000 * FOOT);
    expect(motion().verticalRate).toBeLessThan(0);
  });
});
