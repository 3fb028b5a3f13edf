import { connect } from '@nats-io/transport-node';
import { expect, onTestFinished, test, vi } from 'vitest';
import { now } from '../clock.ts';
import { log } from '../log.ts';
import { PATIENTLY } from '../testing/http.ts';
import { describeWithNats, startNats } from '../testing/nats.ts';
import { NatsBus } from './nats.ts';

log.level = 'silent';
const reportsOf = (...ids) => ids.map((id) => ({ id: `${id}`, time: 1, lat: 50, lon: 8 }));

function busAt(url) {
  const bus = new NatsBus(url);
  onTestFinished(() => bus.close());
  return bus;
}

/** A sender retries a publish until it is acknowledged. */
const publish = (bus, ...ids) => bus.publish(reportsOf(...ids)).catch(() => publish(bus, ...ids));

/** The subscriber is returned once it has caught up with the bus. */
async function subscribe(bus, from = { since: 0 }) {
  const batches = [];
  await new Promise((resolve) => bus.subscribe(from, (batch) => void batches.push(batch), resolve));
  return { batches, ids: () => batches.flatMap(({ reports }) => reports.map(({ id }) => id)) };
}

test('an address that is not for NATS is refused without being quoted', () => {
  expect(() => new NatsBus('http://user:secret@127.0.0.1')).toThrow(/^--nats needs a URL such as nats:\/\/HOST:4222$/);
});

describeWithNats('the bus on NATS', () => {
  test('a subscriber starts at a time, after a position or near the end, and gets each report once, in order', async () => {
    const nats = await startNats('--user', 'radar', '--pass', 'p@ss');
    const bus = busAt(nats.url.replace('//', '//radar:p%40ss@'));
    const many = Array.from({ length: 1000 }, (_, i) => `${i}`);
    for (const ids of [['a'], many, ['a'], many]) await publish(bus, ...ids);
    const rawClient = await connect({ servers: nats.url, user: 'radar', pass: 'p@ss' });
    for (const text of ['{', '[null]', '[{"id": 1}]']) await rawClient.request('datablock.reports', text);
    await rawClient.close();
    await publish(bus, 'z');

    const all = await subscribe(bus);
    expect(all.ids()).toEqual(['a', ...many, 'z']);
    expect((await subscribe(bus, { after: all.batches[0].position, since: 0 })).ids()).toEqual([...many, 'z']);
    expect((await subscribe(bus, { after: all.batches.at(-1).position, since: 0 })).ids()).toEqual([]);
    expect((await subscribe(bus, { since: now() + 60 })).ids()).toEqual([]);
    const timeOf = ({ position }) => Number(position.split('@')[1]);
    while (Date.now() < timeOf(all.batches.at(-1)) + 10) await publish(bus, 'z');
    await publish(bus, 'later');
    expect((await subscribe(bus, { since: 0, bytes: 100 })).ids()).not.toContain('a');
    expect(bus.sources).toEqual([{ name: `NATS at ${new URL(nats.url).host}`, state: 'live' }]);
  });

  test('with NATS killed while reports flow, none is lost or handed over twice', async () => {
    const nats = await startNats();
    const [sender, subscriber] = [busAt(nats.url), await subscribe(busAt(nats.url))];
    const sent = [];
    for (let round = 0; round < 2; round++) {
      const ids = Array.from({ length: 200 }, (_, i) => `${round}-${i}`);
      const acknowledged = ids.map((id) => publish(sender, id));
      await acknowledged[20];
      await nats.kill();
      await nats.start();
      await Promise.all(acknowledged);
      sent.push(...ids);
    }
    await publish(sender, 'last');
    await expect.poll(() => subscriber.ids().at(-1), PATIENTLY).toBe('last');
    expect(subscriber.ids().sort()).toEqual([...sent, 'last'].sort());
  });

  test('nothing is acknowledged while NATS is away', async () => {
    const nats = await startNats();
    await nats.kill();
    const publishing = busAt(nats.url).publish(reportsOf('a'));
    const clock = vi.spyOn(performance, 'now').mockReturnValue(performance.now() + 60_000);
    onTestFinished(() => clock.mockRestore());
    await expect(publishing).rejects.toThrow(/^NATS: /);
  });

  test('a stream that was lost is made anew, and read from its start', async () => {
    const nats = await startNats();
    const bus = busAt(nats.url);
    await publish(bus, 'old');
    const subscriber = await subscribe(bus);
    await nats.kill();
    nats.wipe();
    await nats.start();
    for (const id of ['a', 'b']) await publish(bus, id);
    await expect.poll(subscriber.ids, PATIENTLY).toEqual(['old', 'a', 'b']);
    expect((await subscribe(bus, { after: subscriber.batches[0].position, since: 0 })).ids()).toEqual(['a', 'b']);
  });
});
