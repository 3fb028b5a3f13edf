/** These actions seek, pause and loop. They write to `store.seeks`, from which playback.ts asks the server. */
import { clamp, type TimeRange } from '@datablock/core';
import type { Store } from '../store/store.ts';
import type { PlaybackState } from '../store/types.ts';
import { LIVE_PLAYBACK } from './playback.ts';
import type { TimelineRange } from './time-text.ts';

export const PLAYBACK_SPEEDS = [0.25, 0.5, 1, 2, 5, 10, 20, 30, 60, 120];
/** With live traffic, a new loop reaches at least this far back. */
const FIRST_LOOP_S = 60;
const MIN_LOOP_S = 1;

/** Returns the span of traffic time that can be watched. Live traffic is a few seconds ahead of the last status. */
export function rangeOf({ status, playback }: Store): TimelineRange | undefined {
  const timeline = status.value?.timeline?.extent ?? status.value?.timeline;
  return (
    timeline && { start: timeline.start, end: Math.max(timeline.end, playback.value?.live ? playback.value.time : 0) }
  );
}

/** Returns the span that the timeline shows, which leaves out a file's outliers until the user asks for them. */
export function shownRangeOf(store: Store): TimelineRange | undefined {
  const timeline = store.status.value?.timeline;
  return timeline?.extent && !store.showsOutliers.value ? { start: timeline.start, end: timeline.end } : rangeOf(store);
}

/** Hiding the outliers brings playback back into the main span. */
export function toggleOutliers(store: Store): void {
  store.showsOutliers.next(!store.showsOutliers.value);
  const time = store.playback.value?.time;
  const range = shownRangeOf(store);
  if (time !== undefined && range && (time < range.start || time > range.end)) seek(store, time);
}

function change(store: Store, changed: (now: PlaybackState, range: TimelineRange) => Partial<PlaybackState>): void {
  const [playback, range] = [store.playback.value, shownRangeOf(store)];
  if (playback && range) store.seeks.next(changed(playback, range));
}

export function goLive(store: Store): void {
  if (store.hello.value?.live) store.seeks.next(LIVE_PLAYBACK);
}

export const togglePause = (store: Store) => change(store, ({ paused }) => ({ paused: !paused }));

/** Seeks to a traffic time. Seeking to the end goes live, if there is live traffic and no loop. */
export function seek(store: Store, time: number, paused = store.playback.value?.paused): void {
  change(store, ({ loop }, { start, end }) =>
    time >= end && !paused && !loop && store.hello.value?.live
      ? LIVE_PLAYBACK
      : { time: clamp(time, start, end), paused },
  );
}

/** A step is one second of viewer time at the chosen speed, and at least one second of traffic. */
export const stepSeconds = ({ speed }: PlaybackState) => Math.max(speed, 1);

export function step(store: Store, direction: 1 | -1): void {
  const playback = store.playback.value;
  if (playback) seek(store, playback.time + direction * stepSeconds(playback), true);
}

export function shiftSpeed(store: Store, direction: 1 | -1): void {
  change(store, ({ speed, live }) => {
    if (live && direction > 0) return LIVE_PLAYBACK;
    const next =
      direction > 0
        ? PLAYBACK_SPEEDS.find((other) => other > speed)
        : PLAYBACK_SPEEDS.findLast((other) => other < speed);
    return { speed: next ?? speed };
  });
}

/** A new loop covers the whole of a recording, or with live traffic runs from the time shown to the present. */
export function toggleLoop(store: Store): void {
  change(store, ({ loop, time }, { start, end }) => {
    const from = store.hello.value?.live ? Math.max(Math.min(time, end - FIRST_LOOP_S), start) : start;
    return { loop: loop ? undefined : { from, to: end } };
  });
}

/** Moves one end of the loop, by default to the time shown. If it would pass the other end, that end gives way. */
export function setLoopEnd(store: Store, side: keyof TimeRange, to?: number): void {
  change(store, ({ loop, time }, { start, end }) => {
    const span = { from: start, to: end, ...loop, [side]: clamp(to ?? time, start, end) };
    if (span.to - span.from >= MIN_LOOP_S) return { loop: span };
    const widened = side === 'from' ? { ...span, to: end } : { ...span, from: start };
    return { loop: widened.to - widened.from >= MIN_LOOP_S ? widened : loop };
  });
}
