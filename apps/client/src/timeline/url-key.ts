import { clamp, type TimeRange } from '@datablock/core';
import { distinctUntilChanged, map } from 'rxjs';
import type { UrlKey } from '../state/url-keys.ts';
import { goLive, rangeOf, SPEEDS } from './actions.ts';
import type { Place } from './place.ts';
import { isoText, parseTime, whyOutside } from './time-text.ts';

/** Seconds of watching between two writings while playing: a browser lists each URL in its history. */
const PLAYING_EVERY_S = 5;

function gistOf(place: Place | undefined): string {
  if (!place || place.live) return '';
  const { time, paused, speed } = place;
  return paused ? isoText(time) : `${Math.floor(time / speed / PLAYING_EVERY_S)}/${speed}`;
}

/** `ISO[/SPEED]`, paused if it has no speed. A link cannot lead into an opened file, so that has no time. */
export const TIME_KEY: UrlKey = {
  changes: (state) => state.place.pipe(map(gistOf), distinctUntilChanged()),
  read(state, text = '') {
    const [timePart, speedPart] = text.split('/');
    const [time, range] = [parseTime(timePart), rangeOf(state)];
    if (time === undefined) return state.place.value?.live === false ? goLive(state) : undefined;
    const problem = range && whyOutside(time, range);
    if (problem) return state.timeProblem.next(problem);
    const speed = Number(speedPart);
    if (speed > 0) state.seeks.next({ time, paused: false, speed: clamp(speed, SPEEDS[0], Math.max(...SPEEDS)) });
    else state.seeks.next({ time, paused: true });
  },
  write({ place: { value: place }, file }) {
    if (!place || place.live || file.value) return undefined;
    return place.paused ? isoText(place.time) : `${isoText(place.time)}/${place.speed}`;
  },
};

/** Rounded outwards, so that a loop to the end of the traffic still reaches it. */
const loopText = (loop: TimeRange | undefined) => loop && `${isoText(loop.from)}/${isoText(Math.ceil(loop.to))}`;

/** `ISO/ISO`. It is read before the time, which says where in the loop the viewer is. */
export const LOOP_KEY: UrlKey = {
  changes: (state) =>
    state.place.pipe(
      map((place) => loopText(place?.loop)),
      distinctUntilChanged(),
    ),
  read(state, text = '') {
    const [from, to] = text.split('/').map((part) => parseTime(part));
    const loop = from !== undefined && to !== undefined && from < to ? { from, to } : undefined;
    if (loopText(loop) !== LOOP_KEY.write(state)) state.seeks.next(loop ? { loop, time: loop.from } : { loop });
  },
  write: ({ place, file }) => (file.value ? undefined : loopText(place.value?.loop)),
};
