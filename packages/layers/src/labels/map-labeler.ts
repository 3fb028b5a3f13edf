import { checkNotNegative, createLabeler, type LabelPoint, malformed } from '@datablock/core';
import { type LabelContent, measureLabel, type ShownLabel } from './paint-labels.ts';

/** Points this near to the screen are followed, so that their motion is known when they enter it. */
const MARGIN_PX = 64;

/** A label's content, with what the plan needs to know of its point. */
export interface AnchoredLabel extends LabelContent {
  id: LabelPoint['id'];
  /** The position is in whatever coordinates the map projects. */
  position: readonly number[];
  priority: number;
}

interface MapFrame {
  width: number;
  height: number;
  leader: number | undefined;
  maxLabels: number | undefined;
  hasViewChanged: boolean;
  /** Returns nothing for a position that cannot be seen, such as one behind the camera. */
  project: (position: readonly number[]) => readonly number[] | undefined;
}

/** Runs a labeler in the frames of a map that draws only on demand. */
export class MapLabeler<Label extends AnchoredLabel> {
  readonly #labeler = createLabeler({ width: 1, height: 1 });
  readonly #redraw: () => void;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #last: { seconds: number; labels: readonly Label[]; points: (LabelPoint & { label: Label })[] } | undefined;

  /** `redraw` asks the map for another frame. */
  constructor(redraw: () => void) {
    this.#redraw = redraw;
  }

  /** `labels` must be a new array if any of them has changed. */
  place(labels: readonly Label[], frame: MapFrame): ShownLabel<Label>[] {
    const [labeler, last, seconds] = [this.#labeler, this.#last, performance.now() / 1000];
    const { width, height, leader, maxLabels, hasViewChanged } = frame;
    if (!(width >= 1 && height >= 1)) return [];
    labeler.setOptions({ width, height, leader, maxLabels });
    if (last && hasViewChanged) {
      labeler.viewChanged();
      // Showing the old positions in the new view first leaves the points' own motion to be measured.
      if (labels !== last.labels) labeler.place(last.seconds, pointsOf(last.labels, frame));
    }
    const points = last?.labels === labels && !hasViewChanged ? last.points : pointsOf(labels, frame);
    const shown: ShownLabel<Label>[] = [];
    labeler.place(seconds, points).forEach((box, i) => {
      if (box) shown.push({ ...box, content: points[i].label, x: points[i].x, y: points[i].y });
    });
    this.#last = { seconds, labels, points };

    this.stop();
    const wait = labeler.nextFrameIn;
    if (wait < Infinity) this.#timer = setTimeout(this.#redraw, wait * 1000);
    return shown;
  }

  /** Asks for no more frames. */
  stop(): void {
    clearTimeout(this.#timer);
  }
}

function pointsOf<Label extends AnchoredLabel>(labels: readonly Label[], { width, height, project }: MapFrame) {
  const points: (LabelPoint & { label: Label })[] = [];
  for (const label of labels) {
    const [x, y] = project(label.position) ?? [NaN, NaN];
    if (x >= -MARGIN_PX && y >= -MARGIN_PX && x <= width + MARGIN_PX && y <= height + MARGIN_PX)
      points.push({ id: label.id, x, y, priority: label.priority, label, ...measureLabel(label) });
  }
  return points;
}

/** Returns a label's text, which is empty if it is to have none. `name` says where the value came from. */
export function checkText(text: unknown, name: string): string {
  if (typeof text === 'string') return text.trimEnd();
  if (typeof text === 'number') return String(text);
  if (text === undefined || text === null) return '';
  throw malformed(name, 'a string', text);
}

/** A planned label may shrink to its first line, which must therefore not be blank. */
export const withoutBlankStart = (text: string) => text.replace(/^\s*\n/, '');

/** Throws if a label cannot be planned. `nameOf` gives the name by which the user knows a field of a label. */
export function checkAnchors<Label extends AnchoredLabel>(
  labels: readonly Label[],
  nameOf: (label: Label, field: 'id' | 'position' | 'priority') => string,
): void {
  const ids = new Set<unknown>();
  for (const label of labels) {
    const { id, position, priority } = label;
    if (typeof id !== 'string' && !Number.isFinite(id))
      throw malformed(nameOf(label, 'id'), 'a string or a number', id);
    if (ids.has(id)) throw malformed(nameOf(label, 'id'), 'unique', id);
    ids.add(id);
    if (typeof position?.[0] !== 'number' || typeof position[1] !== 'number')
      throw malformed(nameOf(label, 'position'), 'an array of two or three numbers', position);
    if (!(Number.isFinite(priority) && priority >= 0)) checkNotNegative(priority, nameOf(label, 'priority'));
  }
}

/** Returns the copy of a position that is nearest to a longitude, on a map that repeats the world. */
export function nearestCopy(position: readonly number[], longitude: number): readonly number[] {
  const turns = Math.round((longitude - position[0]) / 360);
  return turns === 0 ? position : position.with(0, position[0] + 360 * turns);
}
