/**
 * A labeler with the product's candidates and rules, and sound hysteresis, that sees only the present frame. What the
 * product gains on it is the worth of planning ahead.
 */
import { type Box, GridIndex, type PublicFrame, translate, union } from '@datablock/core';
import { candidateBoxes, RING_PX, type Size } from '../../packages/core/src/labeler/candidates.ts';
import { areTangled, isWithin, type Placed, reachOf, symbolAt } from './crossings.ts';

/** A label takes a place only with this many pixels around it, and keeps it down to none. */
const ENTRY_GAP_PX = 2;
/** A label rests for this many seconds after a change, and for this many after a search that found nothing. */
const [REST_S, RETRY_S] = [6, 3];

interface Rules {
  view: { width: number; height: number };
  leader: number;
  symbols: 'avoid' | 'cover';
  /** Gives a target's sizes: the whole label's, and then the short one's if it may shrink. */
  sizesOf: (id: string) => Size[];
}

interface Held {
  /** These index the label's sizes, and that size's candidates. */
  size: number;
  candidate: number;
}

/** Returns a function that takes each frame in turn, and gives it back with the rival's labels. */
export function reactiveLabeler({ view, leader, symbols, sizesOf }: Rules): (frame: PublicFrame) => PublicFrame {
  const candidates = new Map<string, Box[]>();
  const candidatesOf = (size: Size) => {
    const key = `${size.w}x${size.h}`;
    return candidates.get(key) ?? (candidates.set(key, candidateBoxes(size, leader)).get(key) as Box[]);
  };
  const hasLeader = (label: Placed) => symbols === 'avoid' || Math.hypot(...reachOf(label)) > RING_PX;
  let memory = new Map<string, { held?: Held; dueAt: number }>();

  return ({ t, targets }) => {
    const labels = targets.map(({ id, x, y }) => {
      const { held, dueAt = t } = memory.get(id) ?? {};
      return { id, x, y, sizes: sizesOf(id), before: held, held, dueAt, box: undefined as Box | undefined };
    });
    type Label = (typeof labels)[number];
    const grid = new GridIndex<Label>(64);
    for (const label of labels) grid.add(symbolAt(label), label);

    /** Gives the label the first of these candidates that is free, and returns whether there was one. */
    function take(label: Label, size: number, first: number, end: number, gap: number): boolean {
      const { x, y, sizes } = label;
      const boxes = candidatesOf(sizes[size]).slice(first, end);
      const reach = translate(boxes.reduce(union, symbolAt({ x: 0, y: 0 })), x, y);
      const area = { left: reach.left - gap, top: reach.top - gap, w: reach.w + 2 * gap, h: reach.h + 2 * gap };
      const others = [...new Set(grid.query(area))].filter((other) => other !== label);
      const labeled = others.filter((other): other is Label & Placed => !!other.box);
      const taken = [...labeled.map(({ box }) => box), ...(symbols === 'avoid' ? others.map(symbolAt) : [])];
      const index = boxes.findIndex(({ left, top, w, h }) => {
        const box = { left: x + left, top: y + top, w, h };
        if (box.left < 0 || box.top < 0 || box.left + w > view.width || box.top + h > view.height) return false;
        if (taken.some((other) => isWithin(box, other, gap))) return false;
        const own = { x, y, box };
        return !labeled.some((other) => (hasLeader(own) || hasLeader(other)) && areTangled(own, other, gap / 4));
      });
      if (index < 0) return false;
      label.held = { size, candidate: first + index };
      label.box = translate(boxes[index], x, y);
      grid.add(union(label.box, symbolAt(label)), label);
      return true;
    }
    const keep = (label: Label, { size, candidate }: Held) => take(label, size, candidate, candidate + 1, 0);
    const search = (label: Label, size: number, count = Infinity) => take(label, size, 0, count, ENTRY_GAP_PX);

    const displaced = labels.filter((label) => label.held && !keep(label, label.held));
    for (const label of displaced) {
      // A whole label shrinks sooner than reach out on a long leader, which leaves more room for others.
      const staysWhole = label.held?.size === 0 && search(label, 0, candidateBoxes(label.sizes[0], RING_PX).length);
      if (!staysWhole && !search(label, label.sizes.length - 1)) label.held = undefined;
      label.dueAt = t + REST_S;
    }
    const due = labels.filter(({ dueAt, held }) => dueAt <= t && held?.size !== 0);
    for (const label of due) if (!label.held) search(label, label.sizes.length - 1);
    for (const label of due) {
      if (label.held?.size === 1) search(label, 0);
      label.dueAt = t + (label.held === label.before ? RETRY_S : REST_S);
    }

    memory = new Map(labels.map(({ id, held, dueAt }) => [id, { held, dueAt }]));
    return {
      t,
      targets: labels.map(({ id, x, y, box, sizes }) => {
        const { w, h } = box ?? sizes[0];
        return { id, x, y, w, h, label: box ? [box.left, box.top] : null };
      }),
    };
  };
}
