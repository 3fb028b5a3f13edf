import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { log } from '../log.ts';
import { localServer, PATIENTLY } from '../testing/http.ts';
import { withLimits } from '../testing/in-process-server.ts';
import { Webhook } from './webhook.ts';

log.level = 'silent';

/** The receiver gives each request the next of these answers, and then 204. */
async function hookWith(answers, timing = {}, credentials = '') {
  const requests = [];
  const { url } = await localServer(async (request, response) => {
    const { id } = await json(request);
    requests.push({ id, headers: request.headers, at: performance.now() });
    const answer = answers.shift() ?? 204;
    if (answer === 'cut') response.destroy();
    else if (answer === 'endless') response.write('.');
    else if (answer !== 'silence') response.writeHead(answer, { Location: '/elsewhere' }).end();
  });
  const webhook = new Webhook(url.replace('//', `//${credentials}`), { firstWait: 0.02, ...timing });
  onTestFinished(() => webhook.close());
  const send = (ids) => [...ids].forEach((id) => webhook.send({ type: 'enter', id }));
  return { webhook, requests, send, ids: () => requests.map(({ id }) => id).join('') };
}

test('a failed event is tried again ever later, under one key, and the others keep their order', async () => {
  const { requests, send, ids } = await hookWith([500, 'cut', 429], {}, 'me:p%40ss@');
  send('abc');
  await expect.poll(ids, PATIENTLY).toBe('aaaabc');
  for (const [i, wait] of [20, 40, 80].entries()) expect(requests[i + 1].at - requests[i].at).toBeGreaterThan(wait - 3);
  expect(new Set(requests.map(({ headers }) => headers['idempotency-key'])).size).toBe(3);
  expect(requests[0].headers).toMatchObject({
    'content-type': 'application/json',
    authorization: `Basic ${btoa('me:p@ss')}`,
  });
});

test('a refusal or a redirect drops its event alone', async () => {
  const { send, ids } = await hookWith([400, 302]);
  send('abc');
  await expect.poll(ids, PATIENTLY).toBe('abc');
});

test('a receiver that never answers, or never ends its answer, is not waited for', async () => {
  const { send, ids } = await hookWith(['silence', 'endless'], { timeout: 0.3 });
  send('ab');
  await expect.poll(ids, PATIENTLY).toMatch(/^a+b/);
});

test('a full queue keeps the newest events, and an old one is given up', async () => {
  withLimits({ webhookEvents: 3 });
  const { send, ids } = await hookWith([503, 503], { giveUp: 0 });
  send('abcdefg');
  await expect.poll(ids, PATIENTLY).toBe('aefg');
});

test('closing sends what is left, but does not wait for a receiver that is silent', async () => {
  const working = await hookWith([], { flush: 60 });
  working.send('abc');
  await working.webhook.close();
  expect(working.ids()).toBe('abc');

  const silent = await hookWith(['silence'], { flush: 0, timeout: 1000 });
  silent.send('ab');
  await expect.poll(silent.ids, PATIENTLY).toBe('a');
  await silent.webhook.close();
  expect(silent.ids()).toBe('a');
});
