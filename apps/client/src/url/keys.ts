import { clamp, DEFAULT_SETTINGS, type Filter, FOOT, KINDS, MODES, type TimeRange } from '@datablock/core';
import { distinctUntilChanged, map, type Observable } from 'rxjs';
import { setOwnFilter } from '../store/filter.ts';
import { MAX_CHARACTERS, MAX_LABELS } from '../store/limits.ts';
import { isHeadingUp } from '../store/rotation.ts';
import type { Store } from '../store/store.ts';
import { clampTower, FIELD_OF_VIEW } from '../store/tower.ts';
import type { OwnFilter, PlaybackState } from '../store/types.ts';
import { goLive, PLAYBACK_SPEEDS, rangeOf } from '../timeline/actions.ts';
import { isoText, parseUtc, whyOutside } from '../timeline/time-text.ts';

interface UrlKey {
  changes(store: Store): Observable<unknown>;
  /** Text that is missing or makes no sense means the default. */
  read(store: Store, text: string | undefined): void;
  /** Returns the key's text, or undefined to leave the key out of the URL. */
  write(store: Store): string | undefined;
}

/** While playing, the URL's time is updated only this often, because a browser lists each URL in its history. */
const PLAYING_EVERY_S = 5;

function changeKey(playback: PlaybackState | undefined): string {
  if (!playback || playback.live) return '';
  const { time, paused, speed } = playback;
  return paused ? isoText(time) : `${Math.floor(time / speed / PLAYING_EVERY_S)}/${speed}`;
}

/** A time is written `ISO[/SPEED]`, and is paused without a speed. No link can lead into an opened file. */
export const TIME_KEY: UrlKey = {
  changes: (store) => store.playback.pipe(map(changeKey), distinctUntilChanged()),
  read(store, text = '') {
    const [timePart, speedPart] = text.split('/');
    const [time, range] = [parseUtc(timePart), rangeOf(store)];
    if (time === undefined) return store.playback.value?.live === false ? goLive(store) : undefined;
    const problem = range && whyOutside(time, range);
    if (problem) return store.timeProblem.next(problem);
    const speed = Number(speedPart);
    if (speed > 0)
      store.seeks.next({ time, paused: false, speed: clamp(speed, PLAYBACK_SPEEDS[0], Math.max(...PLAYBACK_SPEEDS)) });
    else store.seeks.next({ time, paused: true });
  },
  write({ playback: { value: playback }, file }) {
    if (!playback || playback.live || file.value) return undefined;
    return playback.paused ? isoText(playback.time) : `${isoText(playback.time)}/${playback.speed}`;
  },
};

/** A loop is rounded outwards, so that one which runs to the end of the traffic still reaches it. */
const loopText = (loop: TimeRange | undefined) => loop && `${isoText(loop.from)}/${isoText(Math.ceil(loop.to))}`;

export const LOOP_KEY: UrlKey = {
  changes: (store) =>
    store.playback.pipe(
      map((playback) => loopText(playback?.loop)),
      distinctUntilChanged(),
    ),
  read(store, text = '') {
    const [from, to] = text.split('/').map((part) => parseUtc(part));
    const loop = from !== undefined && to !== undefined && from < to ? { from, to } : undefined;
    if (loopText(loop) !== LOOP_KEY.write(store)) store.seeks.next(loop ? { loop, time: loop.from } : { loop });
  },
  write: ({ playback, file }) => (file.value ? undefined : loopText(playback.value?.loop)),
};

function parseMaxLabels(text = ''): number | undefined {
  return /^\d+$/.test(text) && Number(text) > 0 ? Math.min(Number(text), MAX_LABELS) : undefined;
}

const rounded = (value: number, digits: number) => Number(value.toFixed(digits));

const idKey = (field: 'selected' | 'follow'): UrlKey => ({
  changes: (store) => store.settings,
  read: (store, text) => store.choose({ [field]: text && text.length <= MAX_CHARACTERS ? text : undefined }),
  write: ({ settings }) => settings.value[field],
});

/** A key of the filter that is left out follows the profile, and one with this value lifts the profile's filter. */
const NONE = 'none';

/** `parse` gives the parts of the filter that a text sets, and `format` gives the text of the filter in force. */
const filterKey = (
  parts: (keyof OwnFilter)[],
  parse: (text: string) => OwnFilter | undefined,
  format: (filter: Filter, own: OwnFilter) => string | undefined,
): UrlKey => ({
  changes: (store) => store.settings,
  read(store, text = '') {
    const others = Object.entries(store.ownFilter.value).filter(([part]) => !parts.includes(part as keyof OwnFilter));
    setOwnFilter(store, { ...Object.fromEntries(others), ...parse(text) });
  },
  write: ({ settings, ownFilter: { value: own } }) =>
    parts.some((part) => part in own) ? format(settings.value.filter, own) || NONE : undefined,
});

const HIDE_KEY = filterKey(
  ['hiddenKinds', 'hideGround', 'hideOld'],
  (text) => {
    const words = text.split(',');
    if (![...KINDS, 'ground', 'old', NONE].some((word) => words.includes(word))) return undefined;
    const hiddenKinds = KINDS.filter((kind) => words.includes(kind));
    return { hiddenKinds, hideGround: words.includes('ground'), hideOld: words.includes('old') || undefined };
  },
  ({ hiddenKinds, hideGround, hideOld }) =>
    [...hiddenKinds, ...(hideGround ? ['ground'] : []), ...(hideOld ? ['old'] : [])].join(),
);

/** Altitudes in a URL are always in feet, so that a link means the same to everyone. */
const altitudeKey = (part: 'minAltitude' | 'maxAltitude') =>
  filterKey(
    [part],
    (text) => {
      if (text === NONE) return { [part]: undefined };
      return /^-?\d{1,7}(\.\d+)?$/.test(text) ? { [part]: Number(text) * FOOT } : undefined;
    },
    ({ [part]: metres }) => (metres === undefined ? undefined : String(rounded(metres / FOOT, 1))),
  );

/** Tests of own fields are written `FIELD:TEST;FIELD:TEST`, with a semicolon of a test doubled. */
const WHERE_KEY = filterKey(
  ['where'],
  (text) => {
    const tests = [...text.matchAll(/([^:;]+):((?:[^;]|;;)*)/g)];
    const where = Object.fromEntries(tests.map(([, field, test]) => [field, test.replaceAll(';;', ';')]));
    return tests.length > 0 ? { where } : undefined;
  },
  (_, { where = {} }) =>
    Object.entries(where)
      .map(([field, test]) => `${field}:${test.replaceAll(';', ';;')}`)
      .join(';'),
);

/** A tower's elevation, in metres, may be from the shore of the Dead Sea to above the highest summit. */
const ELEVATIONS = { min: -500, max: 9000 };

/** A tower is written `LAT/LON[/AZIMUTH[/FIELD OF VIEW[/ELEVATION]]]`. */
const TOWER_KEY: UrlKey = {
  changes: (store) => store.tower,
  read(store, text = '') {
    const numbers = text.split('/').map((part) => (part === '' ? NaN : Number(part)));
    const [lat, lon, azimuth = 0, fieldOfView = FIELD_OF_VIEW.first, height = NaN] = numbers;
    const elevation = height >= ELEVATIONS.min && height <= ELEVATIONS.max ? height : undefined;
    const isValid = numbers.length >= 2 && numbers.every(Number.isFinite);
    store.tower.next(isValid ? clampTower({ lon, lat, elevation, azimuth, fieldOfView }) : undefined);
  },
  write(store) {
    if (!store.tower.value) return undefined;
    const { lat, lon, azimuth, fieldOfView, elevation } = store.tower.value;
    const parts = [lat.toFixed(5), lon.toFixed(5), azimuth.toFixed(1), fieldOfView.toFixed(1), elevation?.toFixed(0)];
    return parts.flatMap((part) => (part === undefined ? [] : Number(part))).join('/');
  },
};

const UP_KEY: UrlKey = {
  changes: (store) => store.settings,
  read: (store, text) => store.choose({ headingUp: text === 'heading' }),
  write: ({ settings }) => (isHeadingUp(settings.value) ? 'heading' : undefined),
};

/** The order matters: ending `follow` moves the view, so it precedes `map`; `loop` seeks, so it precedes `time`. */
export const URL_KEYS: Record<string, UrlKey> = {
  follow: idKey('follow'),
  up: UP_KEY,
  map: {
    changes: (store) => store.view,
    read(store, text = '') {
      const numbers = text.split('/').map((part) => (part === '' ? NaN : Number(part)));
      const [zoom, lat, lon, bearing = 0] = numbers;
      if (numbers.length >= 3 && numbers.every(Number.isFinite)) store.move({ zoom, lat, lon, bearing });
      else store.framing.next('opening');
    },
    write(store) {
      if (store.framing.value !== 'user') return undefined;
      const { zoom, lat, lon, bearing } = store.view.value;
      // This many decimals place the view's centre within a pixel.
      const digits = Math.ceil(zoom * Math.log10(2)) + 1;
      const place = [rounded(zoom, 2), rounded(lat, digits), rounded(lon, digits)];
      return (rounded(bearing, 1) === 0 ? place : [...place, rounded(bearing, 1)]).join('/');
    },
  },
  mode: {
    changes: (store) => store.settings,
    read: (store, text) => store.choose({ mode: MODES.find((mode) => mode === text) ?? DEFAULT_SETTINGS.mode }),
    write: ({ settings }) => (settings.value.mode === DEFAULT_SETTINGS.mode ? undefined : settings.value.mode),
  },
  k: {
    changes: (store) => store.settings,
    read: (store, text) => store.choose({ maxLabels: parseMaxLabels(text) }),
    write: ({ settings }) => settings.value.maxLabels?.toString(),
  },
  hide: HIDE_KEY,
  floor: altitudeKey('minAltitude'),
  ceiling: altitudeKey('maxAltitude'),
  where: WHERE_KEY,
  select: idKey('selected'),
  wall: {
    changes: (store) => store.wall,
    read: (store, text) => store.wall.next(text === '1'),
    write: ({ wall }) => (wall.value ? '1' : undefined),
  },
  loop: LOOP_KEY,
  time: TIME_KEY,
  tower: TOWER_KEY,
};
