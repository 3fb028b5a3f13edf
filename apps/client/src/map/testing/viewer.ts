import { publicFrame } from '@datablock/core';
import { decodeServerMessage, encodeServerMessage } from '@datablock/proto';
import { Session } from '@datablock/session';
import { delay, Subject } from 'rxjs';
import { onTestFinished, vi } from 'vitest';
import { connect } from '../../connection/connect.ts';
import { zoomBy } from '../../store/actions.ts';
import { KEY_ROTATE_DEGREES, rotateBy } from '../../store/rotation.ts';
import { Store } from '../../store/store.ts';
import { VisibleLabels } from '../visible-labels.ts';

const FRAME_MS = 25;

/** A page without its canvas, joined to a real session by a line with a round trip of `latencyMs`, on fake timers. */
export function openViewer(history, { time, speed, view, settings = {}, latencyMs }) {
  vi.useFakeTimers({ now: time * 1000 });
  vi.stubGlobal('matchMedia', () => ({ matches: false }));
  vi.stubGlobal('requestAnimationFrame', (run) => setTimeout(run, FRAME_MS - (performance.now() % FRAME_MS)));
  vi.stubGlobal('cancelAnimationFrame', clearTimeout);

  const messages = new Subject();
  const initialPlayback = { live: false, time, speed };
  const session = new Session(
    { history, initialPlayback, now: () => Date.now() / 1000 },
    { congested: () => false, send: (message) => messages.next(decodeServerMessage(encodeServerMessage(message))) },
  );
  const send = (message) => setTimeout(() => session.receive(message), latencyMs / 2);
  const store = new Store(() => ({ messages: messages.pipe(delay(latencyMs / 2)), send }), view.width, view.height);
  store.move(view);
  store.choose(settings);
  const running = connect(store);
  void session.run();
  const close = () => (running.unsubscribe(), session.close(), vi.useRealTimers(), vi.unstubAllGlobals());
  onTestFinished(close);

  const labels = new VisibleLabels();
  const frames = [];
  /** Lets time pass, and calls `act` before each frame with the share of that time which will then have passed. */
  async function pass(ms, act = undefined) {
    for (let elapsed = FRAME_MS; elapsed <= ms; elapsed += FRAME_MS) {
      act?.(elapsed / ms);
      await vi.advanceTimersByTimeAsync(FRAME_MS);
      const input = { renderState: store.renderState.value, settings: store.settings.value };
      const { frame } = labels.update({ ...input, landmarks: [], placeNames: [] }, false, performance.now());
      frames.push(publicFrame(frame, performance.now() / 1000, input.renderState.settings));
    }
  }
  async function repeat(count, everyMs, act) {
    for (let i = 0; i < count; i++) await (act(), pass(everyMs));
  }
  function glide(ms, levels, degrees) {
    const { zoom, bearing } = store.view.value;
    return pass(ms, (share) => store.move({ zoom: zoom + levels * share, bearing: bearing + degrees * share }));
  }

  return {
    store,
    /** Each frame's `t` is the page's time. */
    frames,
    pass,
    close,
    wheel: (levels) => glide(300 * Math.abs(levels), levels, 0),
    zoomKeys: (levels) => repeat(Math.abs(levels), 400, () => zoomBy(store, Math.sign(levels))),
    turnKeys: (degrees) => repeat(degrees / KEY_ROTATE_DEGREES, 200, () => rotateBy(store, KEY_ROTATE_DEGREES)),
    turnMouse: (degrees) => glide(degrees * 10, 0, degrees),
    fingers: (levels, degrees) => glide(1000, levels, degrees),
  };
}
