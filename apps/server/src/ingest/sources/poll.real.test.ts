import { isFix } from '@datablock/core';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { firstValueFrom, take, toArray } from 'rxjs';
import { expect, onTestFinished, test } from 'vitest';
import { SHARED } from '../../../../../scripts/shared-folder.js';
import { openSource } from './open.ts';

test('real snapshots from different years are all live, and one that is served twice counts once', async () => {
  const snapshots = ['florida', 'florida', 'new-mexico'];
  const server = createServer(({ url }, response) => {
    if (url !== '/data/aircraft.json') return response.writeHead(404).end();
    response.end(readFileSync(join(SHARED, 'data', 'readsb', `${snapshots.shift()}-aircraft.json`)));
  });
  onTestFinished(() => server.close().closeAllConnections());
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const before = Date.now() / 1000;
  const { reports$ } = openSource(`http://127.0.0.1:${server.address().port}/data/aircraft.json`);
  const polls = (await firstValueFrom(reports$.pipe(take(2), toArray()))).map((reports) => reports.filter(isFix));
  expect(polls.map((fixes) => fixes.length)).toEqual([39, 112]);
  expect(polls.flat().filter(({ time }) => time < before - 60 || time > Date.now() / 1000)).toEqual([]);
});
