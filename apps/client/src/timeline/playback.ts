import { LIVE_CLOCK, sameClock } from '@datablock/core';
import type { Playback, Update } from '@datablock/proto';
import type { Store } from '../store/store.ts';
import type { PlaybackState } from '../store/types.ts';
import { whyOutside } from './time-text.ts';

export const LIVE = { live: true, paused: false, speed: 1, loop: undefined } satisfies Partial<PlaybackState>;

/**
 * Keeps `state.place`: what the viewer has asked for until the server has answered, and from then on what is shown.
 * One request is out at a time, so a drag goes as fast as the server can follow and no faster.
 */
export function keepPlace(state: Store): void {
  let isAsking = false;
  /** Requests on this connection. */
  let sent = 0;
  let waiting: Playback | undefined;
  /** The update that answered the last request. The page's clock may reach its commit time a frame or two later. */
  let answer: Update | undefined;
  let isFirstHello = true;

  function ask(playback: Playback | undefined) {
    [isAsking, waiting] = [playback !== undefined, undefined];
    if (!playback) return;
    sent++;
    state.requests.next({ playback });
  }

  state.seeks.subscribe((change) => {
    const place = { ...LIVE, time: 0, ...state.place.value, live: false, ...change };
    state.place.next(place);
    state.timeProblem.next(undefined);
    if (state.connection.value.phase !== 'open') return;
    // With no time, the server goes on from just where it is, and nothing jumps.
    const playback = playbackOf(place, change.time ?? waiting?.time);
    if (isAsking) waiting = playback;
    else ask(playback);
  });

  // A status follows the answer to each request, but a regular one may come between them.
  state.status.subscribe((status) => {
    if (state.connection.value.phase !== 'open') [isAsking, sent, waiting] = [false, 0, undefined];
    if (!isAsking || (status?.timeline?.playbackCount ?? sent) < sent) return;
    answer = state.picture.value?.plan.waiting.at(-1);
    ask(waiting);
  });

  state.hello.subscribe((hello) => {
    if (!hello) return;
    const [place, timeline] = [state.place.value, hello.status?.timeline];
    // A link that has no loop keeps the one with which the server opens.
    const loop = place?.loop ?? (isFirstHello ? timeline?.loop : undefined);
    isFirstHello = false;
    if (!place || place.live || !timeline) return;
    const problem = whyOutside(place.time, timeline);
    state.timeProblem.next(problem);
    if (problem) state.place.next(undefined);
    else ask(playbackOf({ ...place, loop }, place.time));
  });

  state.picture.subscribe((picture) => {
    const clock = picture?.plan.current?.clock;
    if (!clock || picture.trafficTime === undefined || isAsking || state.connection.value.phase !== 'open') return;
    if (answer && picture.plan.waiting.includes(answer)) return;
    state.place.next({
      live: sameClock(clock, LIVE_CLOCK),
      time: picture.trafficTime,
      paused: clock.speed === 0,
      speed: clock.speed || (state.place.value?.speed ?? 1),
      loop: state.status.value?.timeline?.loop,
    });
  });
}

const playbackOf = ({ live, paused, speed, loop }: PlaybackState, time: number | undefined): Playback =>
  live ? { live, speed: 1 } : { live, time, speed: paused ? 0 : speed, loop };
