import { LIVE_CLOCK, sameClock } from '@datablock/core';
import type { Playback, Update } from '@datablock/proto';
import type { Store } from '../store/store.ts';
import type { PlaybackState } from '../store/types.ts';
import { endOfGap } from './chart.ts';
import { whyOutside } from './time-text.ts';

export const LIVE_PLAYBACK = { live: true, paused: false, speed: 1, loop: undefined } satisfies Partial<PlaybackState>;

/**
 * Sends seeks to the server, and keeps `store.playback` at what was asked for until the answer is drawn. One request is
 * out at a time, so a drag goes only as fast as the server can follow.
 */
export function syncPlayback(store: Store): void {
  let isAsking = false;
  /** Requests are counted for each connection, to match them with the status's `playbackCount`. */
  let sent = 0;
  let waiting: Playback | undefined;
  /** The update that answers a request may take effect a frame or two after it arrives. */
  let answer: Update | undefined;
  let isFirstHello = true;

  function ask(request: Playback | undefined) {
    [isAsking, waiting] = [request !== undefined, undefined];
    if (!request) return;
    sent++;
    store.requests.next({ playback: request });
  }

  store.transport.subscribe(() => store.showsOutliers.next(false));

  store.seeks.subscribe((change) => {
    const playback = { ...LIVE_PLAYBACK, time: 0, ...store.playback.value, live: false, ...change };
    store.playback.next(playback);
    store.timeProblem.next(undefined);
    if (store.connection.value.phase !== 'open') return;
    // A request without a time makes the server go on from where it is, so that nothing jumps.
    const request = requestOf(playback, change.time ?? waiting?.time);
    if (isAsking) waiting = request;
    else ask(request);
  });

  // A status follows the answer to each request, but a periodic status may arrive first.
  store.status.subscribe((status) => {
    if (store.connection.value.phase !== 'open') [isAsking, sent, waiting] = [false, 0, undefined];
    if (!isAsking || (status?.timeline?.playbackCount ?? sent) < sent) return;
    answer = store.renderState.value?.plan.waiting.at(-1);
    ask(waiting);
  });

  store.hello.subscribe((hello) => {
    if (!hello) return;
    const [playback, timeline] = [store.playback.value, hello.status?.timeline];
    // A link that has no loop keeps the one with which the server opens.
    const loop = playback?.loop ?? (isFirstHello ? timeline?.loop : undefined);
    isFirstHello = false;
    if (!playback || playback.live || !timeline) return;
    const problem = whyOutside(playback.time, timeline.extent ?? timeline);
    store.timeProblem.next(problem);
    if (problem) store.playback.next(undefined);
    else ask(requestOf({ ...playback, loop }, playback.time));
  });

  store.renderState.subscribe((renderState) => {
    const clock = renderState?.plan.current?.clock;
    if (!clock || renderState.trafficTime === undefined || isAsking || store.connection.value.phase !== 'open') return;
    if (answer && renderState.plan.waiting.includes(answer)) return;
    store.playback.next({
      live: sameClock(clock, LIVE_CLOCK),
      time: renderState.trafficTime,
      paused: clock.speed === 0,
      speed: clock.speed || (store.playback.value?.speed ?? 1),
      loop: store.status.value?.timeline?.loop,
    });
    const timeline = store.status.value?.timeline;
    // A link or `--from` may lead to an outlier.
    if (timeline?.extent && !store.showsOutliers.value && whyOutside(renderState.trafficTime, timeline))
      store.showsOutliers.next(true);
    if (store.preferences.value.skipGaps && clock.speed > 0) skipGap(store, renderState.trafficTime, clock.speed);
  });
}

/** A gap is skipped up to the end of the loop at most, and not if it would be over within a second anyway. */
function skipGap(store: Store, time: number, speed: number): void {
  const timeline = store.status.value?.timeline;
  const end = Math.min(endOfGap(timeline, time) ?? time, timeline?.loop?.to ?? Infinity);
  if (end - time > speed) store.seeks.next({ time: end });
}

const requestOf = ({ live, paused, speed, loop }: PlaybackState, time: number | undefined): Playback =>
  live ? { live, speed: 1 } : { live, time, speed: paused ? 0 : speed, loop };
