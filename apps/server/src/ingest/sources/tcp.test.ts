import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { startServer } from '../../testing/cli.ts';
import { getJson, PATIENTLY } from '../../testing/http.ts';
import { sent } from './testing/watch.ts';

/** The receiver accepts nothing until it is woken. With its backlog full, Linux drops a handshake for a second. */
const SLOW_RECEIVER = `
  const { parentPort, workerData: { line, gate } } = require('node:worker_threads');
  const server = require('node:net').createServer((socket) => socket.on('error', () => {}).write(line));
  server.listen({ host: '127.0.0.1', port: 0, backlog: 1 }, () => {
    parentPort.postMessage(server.address().port);
    Atomics.wait(gate, 0, 0);
  });`;

const TWO_ADDRESSES = `
  import dns from 'node:dns';
  const { lookup } = dns;
  dns.lookup = (name, ...rest) => {
    if (name !== 'far.test') return lookup(name, ...rest);
    console.error('looked up');
    rest.at(-1)(null, ['127.0.0.1', '127.0.0.2'].map((address) => ({ address, family: 4 })));
  };`;

test.runIf(process.platform === 'linux')("a host's first address gets seconds to connect", async () => {
  const gate = new Int32Array(new SharedArrayBuffer(4));
  const receiver = new Worker(SLOW_RECEIVER, { eval: true, workerData: { line: `${sent.sbsLine()}\n`, gate } });
  const [port] = await once(receiver, 'message');
  const backlog = [1, 2].map(() => connect(port, '127.0.0.1').on('error', () => {}));
  let fallbacks = 0;
  const second = createServer((socket) => (fallbacks++, socket.destroy())).listen(port, '127.0.0.2');
  onTestFinished(() => void (backlog.forEach((socket) => socket.destroy()), second.close(), receiver.terminate()));

  const NODE_OPTIONS = `--import=data:text/javascript,${encodeURIComponent(TWO_ADDRESSES)}`;
  const server = await startServer([`tcp://far.test:${port}`], { NODE_OPTIONS });
  onTestFinished(async () => void (await server.stop()));
  await expect.poll(() => server.output.stderr, PATIENTLY).toContain('looked up');
  setTimeout(() => (Atomics.store(gate, 0, 1), Atomics.notify(gate, 0)), 500);
  await expect.poll(async () => (await getJson(`${server.url}api/targets`)).features, PATIENTLY).toHaveLength(1);
  expect(fallbacks).toBe(0);
});
