import { expect, test } from 'vitest';
import { redactStatus } from './redact.ts';

test("a stranger's status keeps states and credits, and loses addresses and causes", () => {
  const service = { name: 'adsb.lol:51.5,-0.4,100', state: 'retrying', credit: 'Aircraft: adsb.lol' };
  const status = {
    sources: [
      { name: 'push', state: 'live' },
      { ...service, problem: 'no such host' },
    ],
    notices: ["Recording has stopped: EMFILE: too many open files, open '/srv/tracks/1.mcap'.", 'All is well.'],
    heardFrom: { id: 'a', sources: [service.name, 'tcp://10.0.0.1:30005'].map((name) => ({ name, time: 1 })) },
  };
  expect(redactStatus(status)).toEqual({
    sources: [
      { name: 'push', state: 'live' },
      { ...service, name: 'source 2' },
    ],
    notices: ['Recording has stopped.', 'All is well.'],
    heardFrom: { id: 'a', sources: ['source 2', 'an earlier source'].map((name) => ({ name, time: 1 })) },
  });
});
