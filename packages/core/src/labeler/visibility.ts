import { type Box, overlap, translate } from '../geometry/box.ts';
import { GridIndex } from '../geometry/grid-index.ts';
import { type Segment, shapesMeet } from '../geometry/segment.ts';
import { candidateBoxes, leaderTo, RING_PX, type Size, SYMBOL } from './candidates.ts';
import { URGENT_WEIGHT } from './label.ts';
import type { Layout } from './window.ts';

const CELL_PX = 64;
/** At most this many labels look for a new place in each pass over one frame, which bounds the frame's time. */
const MAX_SEARCHES = 300;
/** While the view moves, a search tries this many of the best liked candidates. */
const SEARCHED_CANDIDATES = 12;

/** A plan may put a label against the screen's edge, and rounding must not count that as cut. */
const EDGE_SLACK_PX = 0.01;

/** A label's box relative to its target, and whether it holds the first line alone. */
export interface LabelOffset extends Box {
  short?: boolean;
}

interface DrawnLabel {
  x: number;
  y: number;
  label: Box | undefined;
  short?: boolean;
  opacity: number;
  target: { weight: number };
}

interface VisibilityRules<Drawn> extends Partial<Pick<Layout, 'maxLabels' | 'symbols'>> {
  /** These labels stay hidden: they are outside their active ranges, or went less than a second ago. */
  inactive?: Drawn[];
  /** False leaves conflicts and the cap alone: all mode allows them, and a frame drawn as planned has none. */
  declutter: boolean;
  pinned?: Drawn[];
  gesture?: GestureRules<Drawn>;
}

/** During a zoom or a turn, a label tries other places before it is hidden. */
interface GestureRules<Drawn> extends Pick<Layout, 'width' | 'height' | 'covered'> {
  /** Returns where the label was in the last frame, if it showed. */
  lastOffset: (drawn: Drawn) => LabelOffset | undefined;
  smallestSize: (drawn: Drawn) => Size & { short?: boolean };
  /** Whether targets that have no label may get one, because the plan for this view has not come yet. */
  fills: boolean;
  /** Whether the view has come to rest, so that labels should leave the screen's edge and the panels. */
  isAtRest: boolean;
  /** A label that moves keeps off these boxes of other text, which would otherwise have to go. */
  captions: Box[];
}

/**
 * Hides the labels that cannot show in a frame that differs from its plan, as during a zoom, a rotation or the drag of
 * a pin. Labels take their room in turn, up to the cap: pinned ones, urgent ones, and then the rest, by the passes of
 * `passesOf` and within a pass by weight. A label that finds no room is hidden. The targets passed in are not changed.
 */
export function hideLabels<Drawn extends DrawnLabel>(targets: Drawn[], rules: VisibilityRules<Drawn>): Drawn[] {
  const { declutter, pinned = [], maxLabels = Infinity, symbols = 'avoid', gesture } = rules;
  const inactive = new Set(rules.inactive);
  if (!declutter)
    return inactive.size === 0 ? targets : targets.map((drawn) => (inactive.has(drawn) ? hidden(drawn) : drawn));

  const room = new Room(symbols);
  const placed = new Map<Drawn, Drawn>();
  const active = targets.filter((drawn) => (drawn.label ?? gesture) && !inactive.has(drawn));
  active.sort((a, b) => b.target.weight - a.target.weight);
  const isUrgent = ({ target }: Drawn) => target.weight >= URGENT_WEIGHT;
  for (const group of [pinned, active.filter(isUrgent), active.filter((drawn) => !isUrgent(drawn))])
    for (const offsetsFor of gesture ? passesOf(targets, gesture, symbols) : [offsetOf])
      for (const drawn of group) {
        if (placed.size >= maxLabels || placed.has(drawn) || inactive.has(drawn)) continue;
        const offset = offsetsFor(drawn).find((offset) => room.take(drawn, offset));
        if (!offset) continue;
        const opacity = gesture ? 1 : drawn.opacity;
        placed.set(drawn, { ...drawn, label: translate(offset, drawn.x, drawn.y), short: offset.short, opacity });
      }
  return targets.map((drawn) => placed.get(drawn) ?? hidden(drawn));
}

const hidden = <Drawn extends DrawnLabel>(drawn: Drawn) => (drawn.label ? { ...drawn, label: undefined } : drawn);

/** Lists the offset at which the frame has a label, if it has one. */
export const offsetOf = ({ label, x, y, short }: DrawnLabel): LabelOffset[] =>
  label ? [{ ...translate(label, -x, -y), short }] : [];

/** Each pass lists the offsets that a label tries. Labels that are showing come first, so that few of them go. */
function passesOf<Drawn extends DrawnLabel>(
  targets: Drawn[],
  gesture: GestureRules<Drawn>,
  symbols: Layout['symbols'],
) {
  const { lastOffset, smallestSize, fills, isAtRest, captions, width, height, covered } = gesture;
  const shrinking = (drawn: Drawn, offsets: LabelOffset[]) =>
    offsets.flatMap((offset) => (offset.short ? offset : [offset, shrunk(offset, smallestSize(drawn))]));

  let obstacles: GridIndex<Box> | undefined;
  const isOnScreen = (box: Box) =>
    Math.min(box.left, box.top, width - box.left - box.w, height - box.top - box.h) >= -EDGE_SLACK_PX;
  const isInSight = (box: Box) => isOnScreen(box) && !covered.some((panel) => overlap(box, panel));
  const isClear = (box: Box) =>
    isInSight(box) && !(obstacles ??= obstaclesOf(targets, captions)).some(box, (other) => overlap(box, other));
  // A label under a panel takes its room last, in case it finds a better one, so the others must leave that room free.
  const waiting = (isAtRest ? targets : []).filter(
    (drawn) => drawn.label && lastOffset(drawn) && !isInSight(drawn.label),
  );
  const sparing = (drawn: Drawn, offsets: LabelOffset[]) => {
    const room = new Room(symbols);
    for (const other of waiting) if (other !== drawn) room.take(other, offsetOf(other)[0]);
    return offsets.filter((offset) => room.isFree(drawn, offset));
  };
  const search = (isWanted: (drawn: Drawn) => unknown) => {
    let searches = 0;
    return (drawn: Drawn) =>
      searches < MAX_SEARCHES && isWanted(drawn) && ++searches
        ? sparing(
            drawn,
            candidateOffsets(smallestSize(drawn))
              .slice(0, isAtRest ? undefined : SEARCHED_CANDIDATES)
              .filter((offset) => isClear(translate(offset, drawn.x, drawn.y))),
          )
        : [];
  };
  const keeping = [
    (drawn: Drawn) => (lastOffset(drawn) ? offsetOf(drawn) : []),
    (drawn: Drawn) => {
      const last = lastOffset(drawn);
      return last ? shrinking(drawn, [last, ...offsetOf(drawn)]) : [];
    },
    (drawn: Drawn) => shrinking(drawn, offsetOf(drawn)),
  ];
  const searching = [search(lastOffset), search((drawn) => fills && !lastOffset(drawn))];
  if (!isAtRest) return [...keeping, ...searching];
  const keepingWhere = (isGood: (box: Box, drawn: Drawn) => boolean) =>
    keeping.map(
      (pass) => (drawn: Drawn) => pass(drawn).filter((offset) => isGood(translate(offset, drawn.x, drawn.y), drawn)),
    );
  // A label with nowhere to go may stay under a panel, and an urgent one is better cut than hidden.
  return [
    ...keepingWhere(isInSight),
    ...searching,
    ...keepingWhere((box, { target }) => isOnScreen(box) || target.weight >= URGENT_WEIGHT),
  ];
}

function obstaclesOf(targets: DrawnLabel[], captions: Box[]): GridIndex<Box> {
  const obstacles = new GridIndex<Box>(CELL_PX);
  for (const box of [...captions, ...targets.map(({ x, y }) => translate(SYMBOL, x, y))]) obstacles.add(box, box);
  return obstacles;
}

/** Returns the part of a label's box that is nearest to its target, and has the given size. */
export function shrunk({ left, top, w, h }: Box, size: Size & { short?: boolean }): LabelOffset {
  const nearest = (start: number, whole: number, part: number) =>
    Math.max(start, Math.min(-part / 2, start + whole - part));
  return { ...size, left: nearest(left, w, size.w), top: nearest(top, h, size.h) };
}

/** Lists the labeler's candidates for a size, the best liked first. */
export const candidateOffsets = (size: Size & { short?: boolean }, leader = RING_PX): LabelOffset[] =>
  candidateBoxes(size, leader).map((box) => ({ ...box, short: size.short }));

/** As in a plan, a label that may cover a symbol may cover the stub of a leader beside it too. */
export function leaderOf(offset: Box, symbols: Layout['symbols']): Segment | undefined {
  const leader = leaderTo(offset);
  return symbols === 'cover' && leader && Math.hypot(leader.x2, leader.y2) <= RING_PX + 1e-6 ? undefined : leader;
}

/** Holds the boxes and leaders that have been placed in one frame. */
class Room {
  readonly #parts = new GridIndex<{ shape: Box; x: number; y: number }>(CELL_PX);
  readonly #symbols: Layout['symbols'];

  constructor(symbols: Layout['symbols']) {
    this.#symbols = symbols;
  }

  /** Places a label, unless its box or leader would meet another. Returns whether it did. */
  take(drawn: DrawnLabel, offset: Box): boolean {
    const isFree = this.isFree(drawn, offset);
    if (isFree) for (const part of this.#partsOf(drawn, offset)) this.#parts.add(part.bounds, part);
    return isFree;
  }

  isFree(drawn: DrawnLabel, offset: Box): boolean {
    return !this.#partsOf(drawn, offset).some(({ shape, x, y, bounds }) =>
      this.#parts.some(bounds, (other) => shapesMeet(shape, other.shape, other.x - x, other.y - y)),
    );
  }

  #partsOf({ x, y }: DrawnLabel, offset: Box) {
    const leader = leaderOf(offset, this.#symbols);
    return (leader ? [offset, leader] : [offset]).map((shape) => ({ shape, x, y, bounds: translate(shape, x, y) }));
  }
}
