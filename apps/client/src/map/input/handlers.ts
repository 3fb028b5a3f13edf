import { type Frame, type Point, toLonLat, Viewport } from '@datablock/core';
import { editFieldAt } from '../../store/editing.ts';
import type { Store } from '../../store/store.ts';
import { addCorner, finishZone } from '../../store/watch.ts';
import type { Ruler } from '../overlays/ruler.ts';
import { labelAt, targetAt } from '../traffic/pick.ts';
import type { WholeTrackLayer } from '../traffic/whole-tracks.ts';
import type { GestureHandlers } from './gestures.ts';

type TapHandlers = Omit<GestureHandlers, 'hover'>;

/** Taps and drags act on the frame that the user sees, which `drawn` returns. */
export function mapHandlers(
  store: Store,
  drawn: () => Frame | undefined,
  { ruler, wholeTracks }: { ruler: Ruler; wholeTracks: WholeTrackLayer },
): TapHandlers {
  /** A tap edits the field that it hits, or else selects a target. On a whole track, it also seeks to that moment. */
  function select(frame: Frame, at: Point, byTouch: boolean) {
    const hit = targetAt(frame, ...at, byTouch);
    if (hit && editFieldAt(store, hit, at)) return;
    const id = hit?.target.identity.id;
    const moment = id === undefined ? wholeTracks.momentAt(at, byTouch) : undefined;
    store.choose({ selected: id ?? moment?.id });
    if (moment) store.seeks.next({ time: moment.time });
  }

  return {
    tap(at, byTouch) {
      const frame = drawn();
      if (!frame) return;
      const tool = store.tool.value;
      if (tool === 'ruler') ruler.click(frame, at, byTouch);
      else if (tool === 'tower') store.towerPicked.next(toLonLat(...new Viewport(frame.view).toWorld(...at)));
      else if (tool === 'zone') addCorner(store, toLonLat(...new Viewport(frame.view).toWorld(...at)));
      else select(frame, at, byTouch);
    },

    doubleTap(at) {
      if (store.tool.value === 'zone') {
        finishZone(store);
        return true;
      }
      if (store.tool.value !== 'select') return true;
      const frame = drawn();
      const id = frame && labelAt(frame, ...at)?.target.identity.id;
      if (id === undefined || !store.settings.value.pins.some((pin) => pin.id === id)) return false;
      store.pin(id);
      return true;
    },

    grab(at, byTouch) {
      const frame = drawn();
      const grabbed = frame && store.tool.value === 'select' ? labelAt(frame, ...at) : undefined;
      if (!grabbed?.label) return undefined;
      const { id } = grabbed.target.identity;
      // Labels cover much of a small screen, and a finger must be able to pan from anywhere.
      if (byTouch && id !== store.settings.value.selected) return undefined;
      const { left, top, w, h } = grabbed.label;
      const hold: Point = [left + w / 2 - at[0], top + h / 2 - at[1]];
      return (to) => {
        const { x, y } = drawn()?.targets.find(({ target }) => target.identity.id === id) ?? grabbed;
        store.pin(id, { x: Math.round(to[0] + hold[0] - x), y: Math.round(to[1] + hold[1] - y) });
      };
    },
  };
}
