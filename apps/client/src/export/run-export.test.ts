import { MemoryHistory } from '@datablock/history';
import { Session } from '@datablock/session';
import { firstValueFrom, NEVER, Observable } from 'rxjs';
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../connection/connect.ts';
import { Store } from '../store/store.ts';
import { runExport } from './run-export.ts';

const fixAt = (time) => ({ id: 'a', time, lat: 1, lon: 2 });
const history = new MemoryHistory(Array.from({ length: 5000 }, (_, time) => fixAt(time)));

/** A page that talks to a session. `alter` sees each page of reports on its way, and throws to cut the connection. */
function connected(alter) {
  function open() {
    let session;
    const messages = new Observable((subscriber) => {
      const send = (message) => {
        try {
          subscriber.next(message.reports ? { reports: alter(message.reports) } : message);
        } catch (error) {
          subscriber.error(error);
        }
      };
      const initialPlayback = { live: false, time: 0, speed: 0 };
      const stage = { now: () => Date.now() / 1000, history, initialPlayback };
      session = new Session(stage, { send, congested: () => false });
      void session.run();
      return () => session.close();
    });
    return { messages, send: (message) => session.receive(message) };
  }
  const store = new Store(open, 800, 600);
  const running = connect(store, NEVER);
  onTestFinished(() => running.unsubscribe());
  return store;
}

const exported = (store) => firstValueFrom(runExport(store, { id: 'a', format: 'csv', from: 0, to: 5000 }, () => {}));

test('an export goes on after a reconnect, with every report once', async () => {
  let pages = 0;
  const store = connected((page) => {
    if (++pages === 2) throw new Error('The connection was lost');
    return page;
  });
  const rows = (await (await exported(store)).file.text()).trim().split('\n').slice(1);
  expect(rows.map((row) => Date.parse(row.split(',')[0]) / 1000)).toEqual([...Array(5000).keys()]);
  expect(pages).toBe(4);
});

test('an export of over a million reports is refused, with what to do', async () => {
  const store = connected((page) => ({ ...page, reports: Array(333_334).fill(fixAt(0)) }));
  await expect(exported(store)).rejects.toThrow('That is over 1,000,000 reports. Choose a shorter time, or zoom in.');
});

test('an export does not run on into other traffic', async () => {
  const store = connected((page) => page);
  const running = exported(store);
  store.transport.next(store.transport.value);
  await expect(running).rejects.toThrow('other traffic was opened');
});
