import {
  checkChoice,
  checkCount,
  checkFinite,
  checkObject,
  checkPositive,
  checkWeight,
  malformed,
} from '../algorithms/solver/input.ts';
import { RING_PX } from '../labeler/candidates.ts';
import type { Layout } from '../labeler/window.ts';
import type { FrameLabelerOptions, LabelPoint } from './types.ts';

/** The labeler's tables grow with these lengths, so they have limits. A shorter leader would end inside the symbol. */
const [MAX_SCREEN_PX, MIN_LEADER_PX, MAX_LEADER_PX] = [32_768, 6, 500];

function checkRange(value: unknown, name: string, min: number, max: number): number {
  const number = checkFinite(value, name);
  if (number < min || number > max) throw malformed(name, `from ${min} to ${max}`, value);
  return number;
}

export function checkLayout(options: FrameLabelerOptions): Layout {
  const { width, height, leader = RING_PX, maxLabels = Infinity, mode = 'declutter' } = checkObject(options, 'options');
  return {
    width: checkRange(width, 'width', 1, MAX_SCREEN_PX),
    height: checkRange(height, 'height', 1, MAX_SCREEN_PX),
    leader: checkRange(leader, 'leader', MIN_LEADER_PX, MAX_LEADER_PX),
    maxLabels: maxLabels === Infinity ? undefined : checkCount(maxLabels, 'maxLabels'),
    mode: checkChoice(mode, 'mode', ['declutter', 'all']),
    symbols: 'avoid',
    covered: [],
  };
}

export function checkPoints(points: unknown): void {
  if (!Array.isArray(points)) throw malformed('points', 'an array', points);
  for (let i = 0; i < points.length; i++) checkPoint(points[i] as LabelPoint, i);
}

const isId = (id: unknown) => typeof id === 'string' || Number.isFinite(id);
const isLength = (value: number) => Number.isFinite(value) && value > 0;

/** This runs for every point of every frame, so a field's name is put together only once the point is known to be bad. */
function checkPoint(point: LabelPoint, index: number): void {
  if (typeof point === 'object' && point !== null) {
    const { id, x, y, w, h, vx, vy, short, priority = 1 } = point;
    const hasPlace = isId(id) && Number.isFinite(x) && Number.isFinite(y);
    const hasSizes = isLength(w) && isLength(h) && (short === undefined || (isLength(short?.w) && isLength(short.h)));
    const hasVelocity = (vx === undefined && vy === undefined) || (Number.isFinite(vx) && Number.isFinite(vy));
    if (hasPlace && hasSizes && hasVelocity && (priority === 0 || isLength(priority))) return;
  }
  const name = `points[${index}]`;
  const fields = checkObject(point, name);
  if (!isId(fields.id)) throw malformed(`${name}.id`, 'a string or a finite number', fields.id);
  for (const key of ['x', 'y']) checkFinite(fields[key], `${name}.${key}`);
  for (const key of ['w', 'h']) checkPositive(fields[key], `${name}.${key}`);
  if (fields.short !== undefined)
    for (const key of ['w', 'h'])
      checkPositive(checkObject(fields.short, `${name}.short`)[key], `${name}.short.${key}`);
  checkWeight(fields.priority, `${name}.priority`);
  for (const key of ['vx', 'vy']) checkFinite(fields[key], `${name}.${key}`);
}
