/** What the user can do to time, by a control or by a key. */
import { clamp, type TimeRange } from '@datablock/core';
import type { Store } from '../store/store.ts';
import type { PlaybackState } from '../store/types.ts';
import { LIVE } from './playback.ts';
import type { TimelineRange } from './time-text.ts';

export const PLAYBACK_SPEEDS = [0.25, 0.5, 1, 2, 5, 10, 20, 30, 60, 120];
/** Seconds of traffic. Beside live traffic, a new loop reaches at least this far back. */
const FIRST_LOOP_S = 60;
const SHORTEST_LOOP_S = 1;

/** The traffic time that can be watched. A status is a few seconds old, so a live picture is ahead of it. */
export function rangeOf({ status, place }: Store): TimelineRange | undefined {
  const timeline = status.value?.timeline;
  return timeline && { start: timeline.start, end: Math.max(timeline.end, place.value?.live ? place.value.time : 0) };
}

/** Asks for a change to the viewer's place, if there is one yet. */
function change(state: Store, changed: (place: PlaybackState, range: TimelineRange) => Partial<PlaybackState>): void {
  const [place, range] = [state.place.value, rangeOf(state)];
  if (place && range) state.seeks.next(changed(place, range));
}

export function goLive(state: Store): void {
  if (state.hello.value?.live) state.seeks.next(LIVE);
}

export const togglePause = (state: Store) => change(state, ({ paused }) => ({ paused: !paused }));

/** To reach the end is to go live, where there is live traffic and no loop. */
export function seek(state: Store, time: number, paused = state.place.value?.paused): void {
  change(state, ({ loop }, { start, end }) =>
    time >= end && !paused && !loop && state.hello.value?.live ? LIVE : { time: clamp(time, start, end), paused },
  );
}

/** A second of watching at the chosen speed, and at least one of traffic. */
export const stepSeconds = ({ speed }: PlaybackState) => Math.max(speed, 1);

export function step(state: Store, direction: 1 | -1): void {
  const place = state.place.value;
  if (place) seek(state, place.time + direction * stepSeconds(place), true);
}

export function shiftSpeed(state: Store, direction: 1 | -1): void {
  change(state, ({ speed, live }) => {
    if (live && direction > 0) return LIVE;
    const next =
      direction > 0
        ? PLAYBACK_SPEEDS.find((other) => other > speed)
        : PLAYBACK_SPEEDS.findLast((other) => other < speed);
    return { speed: next ?? speed };
  });
}

/** A new loop is the whole of a recording; beside live traffic, it is from here to the present. */
export function toggleLoop(state: Store): void {
  change(state, ({ loop, time }, { start, end }) => {
    const from = state.hello.value?.live ? Math.max(Math.min(time, end - FIRST_LOOP_S), start) : start;
    return { loop: loop ? undefined : { from, to: end } };
  });
}

/** Moves one end of the loop, by default to the time shown. If it would pass the other end, that gives way. */
export function setLoopEnd(state: Store, side: keyof TimeRange, to?: number): void {
  change(state, ({ loop, time }, { start, end }) => {
    const span = { from: start, to: end, ...loop, [side]: clamp(to ?? time, start, end) };
    if (span.to - span.from >= SHORTEST_LOOP_S) return { loop: span };
    const widened = side === 'from' ? { ...span, to: end } : { ...span, from: start };
    return { loop: widened.to - widened.from >= SHORTEST_LOOP_S ? widened : loop };
  });
}
