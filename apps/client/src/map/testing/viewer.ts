import { publicFrame, RADIANS } from '@datablock/core';
import { decodeServerMessage, encodeServerMessage } from '@datablock/proto';
import { openLocalPlanner, Session } from '@datablock/session';
import { delay, Subject } from 'rxjs';
import { onTestFinished, vi } from 'vitest';
import { connect } from '../../connection/connect.ts';
import { zoomBy } from '../../store/actions.ts';
import { KEY_ROTATE_DEGREES, rotateBy } from '../../store/rotation.ts';
import { Store } from '../../store/store.ts';
import { MapCamera } from '../input/camera.ts';
import { listenForGestures } from '../input/gestures.ts';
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
    { history, initialPlayback, now: () => Date.now() / 1000, openPlanner: openLocalPlanner },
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

  const classList = { add: vi.fn(), remove: vi.fn() };
  const element = Object.assign(new EventTarget(), { classList, setPointerCapture: vi.fn() });
  listenForGestures(element, new MapCamera(store), { hover: vi.fn(), tap: vi.fn(), doubleTap: vi.fn(), grab: vi.fn() });
  const fire = (type, [right, down], fields) => {
    const at = { clientX: view.width / 2 + right, clientY: view.height / 2 + down };
    element.dispatchEvent(Object.assign(new Event(type), at, fields));
  };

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
  async function drag(ms, fields, pointersAt) {
    const all = (type, share) => pointersAt(share).forEach((at, pointerId) => fire(type, at, { ...fields, pointerId }));
    all('pointerdown', 0);
    await pass(ms, (share) => all('pointermove', share));
    all('pointerup', 1);
  }

  return {
    store,
    /** Each frame's `t` is the page's time. */
    frames,
    pass,
    close,
    wheel: (levels) =>
      repeat(2 * Math.abs(levels), 150, () =>
        fire('wheel', [0, 0], { deltaY: -100 * Math.sign(levels), deltaMode: 0 }),
      ),
    zoomKeys: (levels) => repeat(Math.abs(levels), 400, () => zoomBy(store, Math.sign(levels))),
    turnKeys: (degrees) => repeat(degrees / KEY_ROTATE_DEGREES, 200, () => rotateBy(store, KEY_ROTATE_DEGREES)),
    turnMouse: (degrees) => drag(degrees * 10, { button: 2 }, (share) => [[2 * degrees * share, 0]]),
    fingers: (levels, degrees) =>
      drag(1000, { button: 0, pointerType: 'touch' }, (share) => {
        const [radius, angle] = [100 * 2 ** (levels * share), degrees * share * RADIANS];
        return [radius, -radius].map((side) => [side * Math.cos(angle), side * Math.sin(angle)]);
      }),
  };
}
