import { type ClientMessage, type Hello, WIRE_VERSION } from '@datablock/proto';
import {
  asyncScheduler,
  catchError,
  combineLatest,
  concat,
  concatMap,
  defer,
  EMPTY,
  first,
  ignoreElements,
  interval,
  map,
  merge,
  Observable,
  of,
  partition,
  retry,
  type Subscription,
  switchMap,
  take,
  throttleTime,
  throwError,
  timeout,
  timer,
} from 'rxjs';
import { pageFrames } from '../store/easing.ts';
import { receiveProfile } from '../store/profile.ts';
import type { Store } from '../store/store.ts';
import type { OpenTransport, Transport } from '../store/types.ts';
import { visibleChanges } from '../store/visible-change.ts';
import { ClientSession } from './client-session.ts';
import { localTime } from './server-clock.ts';
import { RefusedError } from './socket.ts';

/** Settings are throttled during a gesture, because each message costs the server a new plan. */
const SETTINGS_EVERY_MS = 200;
/** A few quick pings synchronise the clock, and slower ones keep it so. */
const FIRST_PINGS = { count: 4, everyMs: 250 };
const PING_EVERY_MS = 4000;
/** A connection that is silent for this long is dead, even if nothing has closed it. */
const SILENCE_MS = 15_000;
/** The back-off doubles after each failure, and starts again after a connection that lasted. */
const RETRY_MS = { first: 500, longest: 5000 };

/** Keeps the store connected to the server, and publishes a render state whenever the plan visibly moves. */
export function connect(store: Store, frames: Observable<unknown> = pageFrames): Subscription {
  // A lost session stays on screen, going stale, until another begins.
  let session = new ClientSession(localTime());
  const running = store.transport
    .pipe(switchMap((open) => runWithReconnect(open, store)))
    .subscribe((begun) => (session = begun));
  running.add(
    frames
      .pipe(
        map(() => session.renderState(localTime(), store.view.value, store.settings.value)),
        visibleChanges(),
      )
      .subscribe((renderState) => store.renderState.next(renderState)),
  );
  return running;
}

function runWithReconnect(open: OpenTransport, store: Store): Observable<ClientSession> {
  let wait = 0;
  let started = 0;
  store.connection.next({ phase: 'connecting' });
  return defer(() => {
    started = localTime();
    return runSession(open(), store);
  }).pipe(
    retry({
      delay(error: Error) {
        if (error instanceof RefusedError) throw error;
        if ((localTime() - started) * 1000 > RETRY_MS.longest) wait = 0;
        wait = Math.min(wait * 2 || RETRY_MS.first, RETRY_MS.longest);
        store.connection.next({ phase: 'lost', reason: error.message });
        // Jitter keeps a restarted server from meeting all its viewers at once.
        return timer(wait * (1 - Math.random() / 2));
      },
    }),
    catchError((error: Error) => {
      store.connection.next({ phase: 'refused', reason: error.message });
      return EMPTY;
    }),
  );
}

/** Emits the session once the server has said hello, and fails when the connection ends. */
function runSession(transport: Transport, store: Store): Observable<ClientSession> {
  return new Observable((subscriber) => {
    const session = new ClientSession(localTime());
    const silence = () => throwError(() => new Error('The server has stopped answering'));
    return transport.messages
      .pipe(
        timeout({ each: SILENCE_MS, with: silence }),
        // Messages are handled in an operator, so that one which throws ends the session.
        map((message) => {
          const { hello, update, trails, found, reports, wholeTracks } = message;
          const status = message.status ?? hello?.status;
          if (hello) checkVersion(hello);
          session.receive(message, localTime());
          // An opened file says hello without a profile, and the server's stays in force.
          const profile = message.profile ?? hello?.profile;
          if (profile ?? (hello && !store.file.value)) receiveProfile(store, profile);
          // The status is published first because it may fit the view, which saves a plan for the wrong view.
          if (status) store.status.next({ ...status, serverTime: session.serverTime(localTime()) });
          if (update?.alerts ?? update?.reset) store.alerts.next(update.alerts ?? { list: [] });
          if (message.watchMatches) store.watchMatches.next(message.watchMatches);
          if (trails ?? found ?? reports ?? wholeTracks) store.replies.next(message);
          if (!hello) return;
          subscriber.add(sendLoop(transport, session, store));
          subscriber.next(session);
          store.connection.next({ phase: 'open' });
          if (!store.file.value) store.serverHello.next(hello);
          store.hello.next(hello);
        }),
      )
      .subscribe({ error: (error) => subscriber.error(error) });
  });
}

function checkVersion({ version }: Hello): void {
  if (version !== WIRE_VERSION)
    throw new RefusedError(
      `The server speaks version ${version} and this page version ${WIRE_VERSION}. Reload the page`,
    );
}

function sendLoop(transport: Transport, session: ClientSession, store: Store): Subscription {
  const settings = combineLatest([store.view, store.settings]).pipe(
    throttleTime(SETTINGS_EVERY_MS, asyncScheduler, { leading: true, trailing: true }),
    map(([view, choices]) => {
      session.recordSent(view, choices);
      return { settings: { ...choices, view } };
    }),
  );
  const pings = concat(timer(0, FIRST_PINGS.everyMs).pipe(take(FIRST_PINGS.count)), interval(PING_EVERY_MS)).pipe(
    map(() => ({ ping: { sent: localTime() } })),
  );
  return merge(settings, pings, serializedRequests(store)).subscribe((message) => transport.send(message));
}

/** The server answers only the latest request of each kind, so requests for trails go one at a time. */
function serializedRequests({ requests, replies }: Store): Observable<ClientMessage> {
  const [forTrails, others] = partition(requests, ({ trails }) => trails !== undefined);
  const answer = replies.pipe(
    first(({ trails }) => trails !== undefined),
    ignoreElements(),
  );
  return merge(others, forTrails.pipe(concatMap((request) => merge(answer, of(request)))));
}
