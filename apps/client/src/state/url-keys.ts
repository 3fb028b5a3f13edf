import { DEFAULT_SETTINGS, FOOT, KINDS, MODES } from '@datablock/core';
import type { Observable } from 'rxjs';
import { LOOP_KEY, TIME_KEY } from '../timeline/url-key.ts';
import { TOWER_KEY } from '../tower/url-key.ts';
import { UP_KEY } from '../turning/url-key.ts';
import { setFilter } from './actions.ts';
import { MAX_CHARACTERS, MAX_LABELS } from './limits.ts';
import type { State } from './state.ts';

/** One key of the URL's fragment. */
export interface UrlKey {
  /** Emits when the text may have changed. */
  changes(state: State): Observable<unknown>;
  /** Text that is missing or makes no sense means the default. */
  read(state: State, text: string | undefined): void;
  /** Undefined leaves the key out. */
  write(state: State): string | undefined;
}

function parseMaxLabels(text = ''): number | undefined {
  return /^\d+$/.test(text) && Number(text) > 0 ? Math.min(Number(text), MAX_LABELS) : undefined;
}

const rounded = (value: number, digits: number) => Number(value.toFixed(digits));

const idKey = (field: 'selected' | 'follow'): UrlKey => ({
  changes: (state) => state.settings,
  read: (state, text) => state.choose({ [field]: text && text.length <= MAX_CHARACTERS ? text : undefined }),
  write: ({ settings }) => settings.value[field],
});

/** In feet, whatever units the user reads, so that a link means the same to everyone. */
const altitudeKey = (field: 'minAltitude' | 'maxAltitude'): UrlKey => ({
  changes: (state) => state.settings,
  read: (state, text = '') =>
    setFilter(state, { [field]: /^-?\d{1,7}(\.\d+)?$/.test(text) ? Number(text) * FOOT : undefined }),
  write({ settings }) {
    const metres = settings.value.filter[field];
    return metres === undefined ? undefined : String(rounded(metres / FOOT, 1));
  },
});

/** Read in this order. An end to following moves the view, so that comes before `map`; and a loop seeks, so before `time`. */
export const URL_KEYS: Record<string, UrlKey> = {
  follow: idKey('follow'),
  up: UP_KEY,
  map: {
    changes: (state) => state.view,
    read(state, text = '') {
      const numbers = text.split('/').map((part) => (part === '' ? NaN : Number(part)));
      const [zoom, lat, lon, bearing = 0] = numbers;
      if (numbers.length >= 3 && numbers.every(Number.isFinite)) state.move({ zoom, lat, lon, bearing });
      else state.framing.next('traffic');
    },
    write(state) {
      if (state.framing.value === 'traffic') return undefined;
      const { zoom, lat, lon, bearing } = state.view.value;
      // Enough to place the centre within a pixel.
      const digits = Math.ceil(zoom * Math.log10(2)) + 1;
      const place = [rounded(zoom, 2), rounded(lat, digits), rounded(lon, digits)];
      return (rounded(bearing, 1) === 0 ? place : [...place, rounded(bearing, 1)]).join('/');
    },
  },
  mode: {
    changes: (state) => state.settings,
    read: (state, text) => state.choose({ mode: MODES.find((mode) => mode === text) ?? DEFAULT_SETTINGS.mode }),
    write: ({ settings }) => (settings.value.mode === DEFAULT_SETTINGS.mode ? undefined : settings.value.mode),
  },
  k: {
    changes: (state) => state.settings,
    read: (state, text) => state.choose({ maxLabels: parseMaxLabels(text) }),
    write: ({ settings }) => settings.value.maxLabels?.toString(),
  },
  hide: {
    changes: (state) => state.settings,
    read(state, text = '') {
      const words = text.split(',');
      setFilter(state, {
        hiddenKinds: KINDS.filter((kind) => words.includes(kind)),
        hideGround: words.includes('ground'),
      });
    },
    write({ settings }) {
      const { hiddenKinds, hideGround } = settings.value.filter;
      return [...hiddenKinds, ...(hideGround ? ['ground'] : [])].join() || undefined;
    },
  },
  floor: altitudeKey('minAltitude'),
  ceiling: altitudeKey('maxAltitude'),
  select: idKey('selected'),
  wall: {
    changes: (state) => state.wall,
    read: (state, text) => state.wall.next(text === '1'),
    write: ({ wall }) => (wall.value ? '1' : undefined),
  },
  loop: LOOP_KEY,
  time: TIME_KEY,
  tower: TOWER_KEY,
};
