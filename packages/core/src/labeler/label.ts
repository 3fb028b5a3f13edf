import type { Path } from '../geometry/path.ts';
import type { Placement } from './placement.ts';
import { pinnedSlot, type Slot } from './slots.ts';
import type { StepWindow } from './window.ts';

export const HIDDEN = -1;
/** From this weight up, a label takes the place of lighter ones outright. */
export const EVICTING_WEIGHT = 8;

const NO_SLOTS = pinnedSlot(1, 1, 0, 0);

/** One target as a labeler sees it: a path in pixels, and a label that holds one of its slots or none. */
export class Label {
  readonly id: string;
  readonly key: number;
  path: Path = [];
  size = { w: 0, h: 0 };
  pin: { x: number; y: number } | undefined;
  weight = 1;
  /** The labeler's result, and the time until which its fade or glide may last. */
  placement: Placement = {};
  busyUntil = -Infinity;

  isResized = false;
  slots = NO_SLOTS;
  /** An index into `slots`, and its box: as planned so far. Then the index as the viewer has it. */
  slot = HIDDEN;
  box: Slot | undefined;
  sentSlot = HIDDEN;
  /** While the viewer has not seen the target, placing its label is no change. */
  isNew = true;
  changedAt = -Infinity;
  /** When a labeler is to think about it again. */
  reviewAt = 0;
  /** No conflict begins before this time, but for one that the other party knows of. */
  clearUntil = -Infinity;
  /** As found at one time, and so only a hint: seconds for which it could stay, and could hold other slots. */
  exits: { at: number; stays: number; slots: { slot: number; lasts: number }[] } | undefined;
  /** Whether its path is new in this step. */
  hasNewPath = true;
  /** In all mode, as last found: the weight of the heaviest pile that it is in, and whether it is on its own. */
  pile = 0;
  isFree = true;

  /** Set by the field at each step: its place in the field's list, and the target's place and bounds over the horizon. */
  index = 0;
  x = NaN;
  y = NaN;
  minX = NaN;
  maxX = NaN;
  minY = NaN;
  maxY = NaN;

  constructor(id: string, key: number) {
    this.id = id;
    this.key = key;
  }

  resize(size: Label['size'], pin: Label['pin']): void {
    [this.size, this.pin, this.isResized] = [size, pin, true];
  }

  hold(slot: number): void {
    this.slot = slot;
    this.box = slot === HIDDEN ? undefined : this.slots.list[slot];
    this.invalidateConflictCache();
  }

  /** Forgets what was found out about its conflicts. */
  invalidateConflictCache(): void {
    this.clearUntil = -Infinity;
    this.exits = undefined;
  }

  get isPinned(): boolean {
    return this.pin !== undefined;
  }

  /** Whether another change in this step would go unnoticed. */
  get isUnsettled(): boolean {
    return this.isNew || this.slot !== this.sentSlot;
  }

  /** Whether it takes the place of `other` outright. */
  evicts(other: Label): boolean {
    return this.weight >= EVICTING_WEIGHT && this.weight > other.weight;
  }

  /** The waits are uneven, which keeps the reviews from falling into one step. */
  putOffReview({ commit, span }: StepWindow, share: number): void {
    this.reviewAt = commit + share * span * (0.5 + ((this.key * 0.618) % 1));
  }
}
