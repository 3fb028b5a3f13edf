import { LiveTraffic } from '@datablock/core';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { now } from '../../clock.ts';
import { localServer } from '../../testing/http.ts';
import { sent, skipAhead, until, watch } from './testing/watch.ts';

async function receiver(onSocket) {
  const sockets = [];
  const server = createServer((socket) => onSocket(socket.on('error', () => {}).resume(), sockets.push(socket)));
  onTestFinished(() => void (server.close(), sockets.forEach((socket) => socket.destroy())));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `tcp://127.0.0.1:${server.address().port}`, sockets };
}

async function udpSocket() {
  const socket = createSocket('udp4');
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  return socket;
}

/** A source listens at `host`, and is sent datagrams, over loopback only, until it has a report. */
async function overUdp(host, settings, datagrams) {
  const [sender, spare] = [await udpSocket(), await udpSocket()];
  onTestFinished(() => void sender.close());
  sender.setMulticastInterface('127.0.0.1');
  sender.setMulticastTTL(0);
  const { port } = spare.address();
  await once(spare.close(), 'close');
  const source = watch(`udp://${host}:${port}${settings}`);
  await until(() => {
    for (const datagram of datagrams()) sender.send(datagram, port, host);
    return source.reports.length > 0 || source.statuses.at(-1).problem;
  });
  // Another process may have taken the port meanwhile.
  if (source.statuses.at(-1).problem !== 'the port is in use') return source;
  source.stop();
  return overUdp(host, settings, datagrams);
}

const frames = (options?) => [0, 1].map((odd) => sent.position({ lat: 52, lon: 4, odd, ...options }));
const PLACE = { lat: expect.closeTo(52), lon: expect.closeTo(4) };

test('one aircraft, heard in four formats, is one target', async () => {
  const json = JSON.stringify({ now: 1e9, aircraft: [{ hex: 'ABC123', lat: 52, lon: 4, flight: 'KLM1' }] });
  const streams = [
    sent.join([7, 7], ...frames().map((frame) => sent.beastFrame(frame))),
    `,0,0\r\n${sent.sbsLine()}\r\n`,
    sent.block(62, sent.track062({ address: 0xabc123, lon: 4 })),
  ];
  const urls = await Promise.all([
    ...streams.map((bytes) => receiver((socket) => socket.write(bytes))),
    localServer((_, response) => response.end(json)),
  ]);
  const heard = await Promise.all(urls.map(({ url }) => watch(url).first(1)));
  // A snapshot ends only its own source's emergency, so each report names its source, as it does on the bus.
  const reports = heard.flatMap((reports, i) => reports.map((report) => ({ ...report, source: urls[i].url })));
  expect(reports).toMatchObject(Array(4).fill({ id: 'abc123', ...PLACE }));
  const traffic = new LiveTraffic();
  traffic.add(reports, now());
  expect([...traffic.tracks()]).toMatchObject([{ identity: { name: 'KLM1', squawk: '7700' } }]);
});

test("the format and the receiver's place can be given", async () => {
  const { url } = await receiver((socket) =>
    socket.write(
      frames({ surface: true })
        .map((frame) => `*${sent.toHex(frame)};\n`)
        .join(''),
    ),
  );
  expect(await watch(`avr+${url}#receiver=52.3,4.7`).first(1)).toMatchObject([{ ...PLACE, onGround: true }]);
});

test('the watchdog closes a silent socket, which is then reconnected', async () => {
  const { url, sockets } = await receiver((socket, count) => count > 1 && socket.write(`${sent.sbsLine()}\n`));
  const source = watch(`${url}#silence=0.3`);
  expect(await source.problem()).toMatchObject({ name: url, state: 'retrying', problem: 'nothing heard for 0.3 s' });
  await source.first(1);
  await until(() => sockets[0].destroyed);
});

test('a line that a closing socket cut off is not read', async () => {
  const { url } = await receiver((socket) => socket.end(`${sent.sbsLine()}\n${sent.sbsLine({ address: 'DDDDDD' })}`));
  const source = watch(url);
  expect((await source.problem()).problem).toBe('it closed the connection');
  expect(source.reports.map(({ id }) => id)).toEqual(['abc123']);
});

test('a quiet receiver is live, says when it sends nothing or something else, and is let go at the end', async () => {
  const { url, sockets } = await receiver(() => {});
  const source = watch(url);
  expect((await source.state('live')).problem).toBeUndefined();
  skipAhead(11);
  expect((await source.problem()).problem).toBe('it has sent nothing yet');
  sockets[0].write('hello there\n'.repeat(200));
  await until(() => source.statuses.at(-1).problem === 'what it sends is in no known format');
  source.stop();
  await until(() => sockets[0].destroyed);
});

test.each([
  ['without a line end', [sent.aisPosition()]],
  ['cut anywhere', [sent.aisPosition().slice(0, 20), `${sent.aisPosition().slice(20)}\r\n`]],
])('AIS in datagrams %s', async (_, datagrams) => {
  expect((await overUdp('127.0.0.1', '', () => datagrams)).reports[0]).toMatchObject({ id: '244000001', ...PLACE });
});

test.each([0, 300, -300])('ASTERIX from a clock that is %d s off arrives fresh', async (error) => {
  const began = now();
  const { reports } = await overUdp('127.0.0.1', '', () => [
    sent.block(62, sent.track062({ time: (now() + error) % 86_400 })),
  ]);
  expect(reports[0].time).toBeGreaterThan(began - 0.01);
  expect(reports[0].time).toBeLessThanOrEqual(now());
});

test('a multicast group is joined on the named interface', async () => {
  const { reports } = await overUdp('239.255.62.1', '#interface=127.0.0.1', () => [sent.block(62, sent.track062())]);
  expect(reports[0].id).toBe('1-2-7');
});

test('a live category that is not read is named', async () => {
  const source = await overUdp('127.0.0.1', '', () => [sent.block(1, sent.hex('d0 0102 356d4d c5aff1e0'))]);
  expect((await source.problem()).problem).toContain('CAT001');
});

test('a port that is taken is named', async () => {
  const taken = await udpSocket();
  onTestFinished(() => void taken.close());
  expect((await watch(`udp://127.0.0.1:${taken.address().port}`).problem()).problem).toBe('the port is in use');
});
