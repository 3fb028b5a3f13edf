import { type Airframe, type Kind, KNOT, type LabelRule, type PlannedTarget } from '@datablock/core';
import { circle, type Shape, shapeOf } from '@datablock/layers';

/** A surface target slower than this counts as parked, because the fixes of a still one wander about as fast. */
const PARKED_BELOW = 0.5 * KNOT;
const SIDE_PX = 14;

interface TargetSymbol {
  solid: Shape;
  hollow: Shape;
  turns: boolean;
}

const symbol = (path: string, turns = true): TargetSymbol => ({
  solid: shapeOf(path, SIDE_PX),
  hollow: shapeOf(path, SIDE_PX, 1),
  turns,
});

const UNDER_WAY: Record<Kind, TargetSymbol> = {
  aircraft: symbol('M0-5.5 4 4.5 0 2.3-4 4.5z'),
  vessel: symbol('M0-6Q2.6-3 2.6 0V5H-2.6V0Q-2.6-3 0-6z'),
  vehicle: symbol('M0-4.4 2.8-2.2V3.6H-2.8V-2.2z'),
};
const NO_COURSE = symbol(circle(2.75), false);
const PARKED = symbol('M-2.2-2.2H2.2V2.2H-2.2z', false);
const MOORED = symbol('M0-3.3 3.3 0 0 3.3-3.3 0z', false);
const LIGHT_AIRCRAFT = symbol('M0-4.4 3.2 3.6 0 1.8-3.2 3.6z');
const OBSTACLE = symbol('M0-3.5 3.2 2.5H-3.2z', false);
const HEAVY = symbol('M0-6.3 5.2 5.2 0 2.6-5.2 5.2z');
const ROTORCRAFT = symbol(
  'M0-2 3.6-5 4.6-4 1.8-.4 4.6 3.2 3.6 4.2.7 1.8V6.2H-.7V1.8L-3.6 4.2-4.6 3.2-1.8-.4-4.6-4-3.6-5z',
);
const GLIDER = symbol('M0-4.2.9-1.8 6.4-1.3V-.1L.7.3.5 3.8 2.2 4.1V5H-2.2V4.1L-.5 3.8-.7.3-6.4-.1V-1.3L-.9-1.8z');
const BALLOON = symbol('M-1.2 4.8V3L-2.8.6A3.5 3.5 0 1 1 2.8.6L1.2 3V4.8z', false);

/** Draws a shape from the points of its right half, from nose to tail. */
function mirrored(half: string): TargetSymbol {
  const right = half.split(' ');
  return symbol(`M${[...right, ...right.toReversed().map((point) => `-${point}`)].join(' ')}z`);
}

/** At this size the wing tells them apart: a jet's is swept, a heavy one's is larger, and a turboprop's has engines. */
const BY_AIRFRAME: Record<Airframe, TargetSymbol> = {
  jet: mirrored('0,-5.8 .9,-4.4 .9,-1.6 5.4,1.6 5.4,2.7 .9,1.1 .7,3.8 2.3,5.1 2.3,5.8 0,5.2'),
  heavy: mirrored(
    '0,-6.8 1.3,-5.2 1.3,-2.7 2.6,-1.7 2.6,-2.8 3.9,-2.8 3.9,-.7 6.8,1.6 6.8,3 1.3,1.2 1,4.2 3,5.8 3,6.7 0,6',
  ),
  turboprop: mirrored(
    '0,-5.4 .9,-4.2 .9,-1.7 1.8,-1.7 1.8,-3.3 3,-3.3 3,-1.6 5.9,-1.3 5.9,0 .9,.3 .6,4 2.4,4.2 2.4,5.3 0,5.3',
  ),
  light: mirrored('0,-3.8 .8,-3.3 .8,-2.1 4.4,-2 4.4,-.4 .8,-.2 .5,2.7 1.9,2.8 1.9,4 0,4'),
  helicopter: ROTORCRAFT,
};

/** A profile's rule chooses one of these by name. */
const BY_NAME: Record<NonNullable<LabelRule['symbol']>, TargetSymbol> = {
  ...UNDER_WAY,
  ...BY_AIRFRAME,
  glider: GLIDER,
  balloon: BALLOON,
  circle: symbol(circle(3.5), false),
  square: symbol('M-3.2-3.2H3.2V3.2H-3.2z', false),
  diamond: symbol('M0-4.5 4.5 0 0 4.5-4.5 0z', false),
  triangle: symbol('M0-4.5 4.2 3H-4.2z', false),
};

/** These symbols are chosen by ADS-B emitter category (DO-260B, table 2-21). */
const BY_CATEGORY = new Map<string | undefined, TargetSymbol>([
  ['A1', LIGHT_AIRCRAFT],
  ['A5', HEAVY],
  ['A7', ROTORCRAFT],
  ['B1', GLIDER],
  ['B2', BALLOON],
  ['B4', LIGHT_AIRCRAFT],
  ['B6', LIGHT_AIRCRAFT],
  ['C1', UNDER_WAY.vehicle],
  ['C2', UNDER_WAY.vehicle],
  ['C3', OBSTACLE],
  ['C4', OBSTACLE],
  ['C5', OBSTACLE],
]);

export function isParked({ identity: { kind, status }, state: { speed, onGround } }: PlannedTarget): boolean {
  if (kind === 'aircraft' && !onGround) return false;
  // Crews forget to change their status, so a known speed outranks it.
  return speed === undefined ? status === 'moored' || status === 'at anchor' : speed < PARKED_BELOW;
}

export function symbolOf(target: PlannedTarget, rule?: LabelRule): TargetSymbol {
  if (rule?.symbol) return BY_NAME[rule.symbol];
  const { identity, state } = target;
  const { airframe, category } = identity;
  // The table of types has a glider down as a light aircraft, so a category beyond A, the powered ones, comes first.
  const isPowered = category === undefined || category.startsWith('A');
  const special = airframe && isPowered ? BY_AIRFRAME[airframe] : BY_CATEGORY.get(category);
  if (special?.turns === false) return special;
  if (isParked(target)) return identity.kind === 'vessel' ? MOORED : PARKED;
  return (state.course ?? state.heading) === undefined ? NO_COURSE : (special ?? UNDER_WAY[identity.kind]);
}
