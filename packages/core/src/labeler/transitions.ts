/** Turns a step's changes of slot into glides and fades, wherever those keep the mode's promises. */
import { type Box, overlap } from '../geometry/box.ts';
import { type CollisionIndex, SYMBOL } from './collision-index.ts';
import type { Label } from './label.ts';
import { FADE_S, GLIDE_S, type Placement } from './placement.ts';
import { ROOM_TO_STAY_PX } from './tuning.ts';

/** When more labels than this change at once, as after a zoom, the rest jump. */
const MAX_TRANSITIONS = 100;

function sweep(a: Box, b: Box): Box {
  const [left, top] = [Math.min(a.left, b.left), Math.min(a.top, b.top)];
  return { left, top, w: Math.max(a.left + a.w, b.left + b.w) - left, h: Math.max(a.top + a.h, b.top + b.h) - top };
}

/** Whether the way from one slot to another stays off the label's own target. */
export const canGlide = (from: Box, to: Box) => !overlap(sweep(from, to), SYMBOL);

const plain = ({ left, top, w, h }: Box): Box => ({ left, top, w, h });

export class Transitions {
  readonly #field: CollisionIndex;
  /** The room that fades and glides granted so far take. */
  readonly #taken = new Map<Label, Box>();
  #freePlaces: number;

  constructor(field: CollisionIndex) {
    this.#field = field;
    const { maxLabels } = field.settings;
    this.#freePlaces =
      maxLabels === undefined ? Infinity : maxLabels - field.labels.filter((label) => label.box).length;
  }

  /** How the label gets from where the viewer has it to its planned slot. */
  placement(label: Label, from: Box | undefined): Placement {
    const box = label.box && plain(label.box);
    if (!from) return box ? { box, fadeIn: true } : {};
    if (!box) {
      if (this.#freePlaces <= 0 || !this.#take(label, from, FADE_S)) return {};
      this.#freePlaces--;
      return { from: plain(from) };
    }
    const isSameSize = from.w === box.w && from.h === box.h;
    return isSameSize && canGlide(from, box) && this.#take(label, sweep(from, box), GLIDE_S)
      ? { box, from: plain(from) }
      : { box };
  }

  #take(label: Label, room: Box, duration: number): boolean {
    const field = this.#field;
    if (field.settings.mode === 'all') return true;
    if (this.#taken.size >= MAX_TRANSITIONS) return false;
    const { commit } = field.window;
    if (field.coveredAt(label, room) < commit + duration) return false;
    // A label that was pinned or resized leaves a place outside its present slots, where `near` does not look.
    for (const other of [...field.near(label, room), ...this.#taken.keys()]) {
      if (!field.encounter.set(label.path, other.path, commit, commit + duration)) continue;
      const boxes = [this.#taken.get(other) ?? other.box, field.settings.symbols === 'avoid' ? SYMBOL : undefined];
      if (boxes.some((box) => box && field.encounter.firstOverlap(room, box, ROOM_TO_STAY_PX / 2) < Infinity))
        return false;
    }
    this.#taken.set(label, room);
    return true;
  }
}
