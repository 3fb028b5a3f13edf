import type { Kind } from '@datablock/core';
import { finiteQuantile, type TableRow } from '../values/cells.ts';
import { ALL_UNITS, type Quantity, UNITS } from '../values/units.ts';
import { dialectOf } from './columns.ts';
import { DECISIVE_STEPS, type Measure, measuresFor, MIN_STEPS, movingSteps, speedRatios } from './motion-columns.ts';
import type { TableSample } from './sample.ts';
import type { TrackStep } from './tracks.ts';

/** Some column names imply a unit by convention. */
const CONVENTIONS: Partial<Record<string, string>> = {
  ...{ sog: 'kt', gs: 'kt', altbaro: 'ft', altgeom: 'ft', barorate: 'ft/min', geomrate: 'ft/min' },
  ...{ flightlevel: 'fl', fl: 'fl', ele: 'm' },
};

/** A unit fits if the stated and the measured speeds agree within this ratio. Knots and mph differ by 1.15. */
const SPEED_TOLERANCE = 1.25;
/** Only a fit this close can contradict a unit that a name gives, or show a scaled one. */
const CLOSE_TOLERANCE = 1.06;
const SCALED_SPEEDS = ['0.1 kt', 'cm/s', 'mm/s'];
/** A wrong unit hardly matters below the first speed, and a vehicle's speeds above the second are not in m/s. */
const [WALKING_MPS, FASTEST_BUS_MPS] = [5, 45];
/** Airliners cruise above 200 m/s at 7,000 to 14,000 m, and never that fast at 7,000 to 14,000 ft. */
const CRUISE_MPS = 200;
const CRUISE_CEILING_M = 14_000;
/** Hardly anything flies higher or climbs faster than this, so larger values must be in feet. */
const MAX_ALTITUDE_M = 20_000;
const MAX_CLIMB_MPS = 60;
/** Nothing stays below this many feet or metres while it outruns every train, so such altitudes are flight levels. */
const MAX_FLIGHT_LEVEL = 600;
const FASTEST_TRAIN_MPS = 100;
/** An aircraft of any speed that never leaves the lowest 200 ft in this long is at flight levels too. */
const [LOW_LEVEL, FLYING_MPS, LONG_FLIGHT_S] = [200, 40, 600];

/**
 * The speed, the altitude and the vertical rate each get a column and a unit. The unit comes from the user or the
 * column's name, or else from the positions and from the other two. The readers give SI.
 */
export function inferQuantities(sample: TableSample, steps: TrackStep[], kind?: Kind, decimalComma?: boolean) {
  const { columns, context, rows } = sample;
  const published = dialectOf(columns)?.units;
  const guesses: string[] = [];
  const flags: string[] = [];
  let isDoubtful = false;

  const statedUnit = (quantity: Quantity, measure?: Measure) =>
    [context.options.units?.[quantity], measure?.unit, published?.[quantity]].find(
      (unit) => unit !== undefined && unit in ALL_UNITS[quantity],
    );

  /** `proven` is a unit that the values leave no doubt of. It overrules a convention, and questions a name. */
  function resolve(quantity: Quantity, measure: Measure | undefined, proven: string | undefined, guess: () => string) {
    if (!measure) return { unit: undefined, size: 1, read: () => NaN };
    const { column, read } = measure;
    const stated = statedUnit(quantity, measure);
    const usual = CONVENTIONS[column.key] ?? '';
    const unit = stated ?? proven ?? (usual in UNITS[quantity] ? usual : guess());
    const ratio = ALL_UNITS[quantity][unit] / ALL_UNITS[quantity][proven ?? unit];
    if (!agrees(ratio, SPEED_TOLERANCE) && !columns.isNative && !context.options.units?.[quantity]) {
      sample.doubt(
        `${column.label} is read as ${unit}, but its values suggest ${proven}; --units ${quantity}=UNIT changes that`,
      );
    } else if (!stated && unit !== usual && rows.some((row) => Number.isFinite(read(row)))) {
      guesses.push(`${column.label} is read as ${unit}${unit === 'fl' ? ' (hundreds of feet)' : ''}`);
      flags.push(`${quantity}=UNIT`);
    }
    sample.use(quantity, [column], unit);
    const size = ALL_UNITS[quantity][unit];
    return { unit, size, read: (row: TableRow) => read(row) * size };
  }

  const speeds = chooseSpeed(measuresFor(sample, 'speed', decimalComma), steps, columns.isChosen('speed'));
  const ratios = speeds ? speedRatios(steps, speeds) : [];
  const usualSpeed = CONVENTIONS[speeds?.column.key ?? ''];
  const provenSpeed = ratios.length >= DECISIVE_STEPS ? speedUnit(ratios, CLOSE_TOLERANCE) : undefined;
  const speed = resolve('speed', speeds, usualSpeed && provenSpeed === 'mph' ? undefined : provenSpeed, () => {
    const fitting = speedUnit(ratios, SPEED_TOLERANCE);
    if (fitting || kind === 'aircraft' || kind === 'vessel') return fitting ?? 'kt';
    const top = finiteQuantile(
      rows.map((row) => speeds?.read(row) ?? NaN),
      1,
    );
    isDoubtful = top > WALKING_MPS;
    return kind === 'vehicle' && top > FASTEST_BUS_MPS ? 'km/h' : 'm/s';
  });

  const altitudes = measuresFor(sample, 'altitude', decimalComma)
    .map((one) => (columns.isNative ? one : withoutUnknowns(one)))
    .at(0);
  const rates = measuresFor(sample, 'verticalRate', decimalComma).at(0);
  const stated = { altitude: statedUnit('altitude', altitudes), verticalRate: statedUnit('verticalRate', rates) };
  const climb = altitudes && rates && climbUnits(steps, altitudes, rates, stated);
  const heights = altitudes ? rows.map(altitudes.read).filter((height) => height > 0) : [];
  const isAeronautical = speed.unit === 'kt' && kind !== 'vessel' && kind !== 'vehicle';
  const isLevels = areFlightLevels(heights, steps, rows.map(speed.read), isAeronautical);
  const isTooHigh =
    finiteQuantile(heights, 0.5) > 2 * MAX_FLIGHT_LEVEL && CONVENTIONS[altitudes?.column.key ?? ''] === 'fl';
  const altitude = resolve('altitude', altitudes, isLevels ? 'fl' : isTooHigh ? 'ft' : undefined, () => {
    if (sample.isAutopilotLog && altitudes?.column.key === 'alt') return 'mm';
    const isImperial = isAeronautical || speed.unit === 'mph' || (!speed.unit && kind === 'aircraft');
    return climb?.altitude ?? (altitudes && altitudeUnit(heights, steps, altitudes)) ?? (isImperial ? 'ft' : 'm');
  });
  const verticalRate = resolve('verticalRate', rates, undefined, () => {
    if (climb && climb.altitude === altitude.unit) return climb.verticalRate;
    const fastClimb = finiteQuantile(
      rows.map((row) => Math.abs(rates?.read(row) ?? NaN)),
      0.95,
    );
    return fastClimb > MAX_CLIMB_MPS || altitude.unit !== 'm' ? 'ft/min' : 'm/s';
  });

  const notice = `${guesses.join(', ')}; --units ${flags.join(',')} changes that`;
  if (isDoubtful) sample.doubt(notice);
  else if (guesses.length > 0) context.notice(notice);
  return { speed, altitude: { ...altitude, column: altitudes?.column }, verticalRate };
}

/** Loggers write these numbers for an unknown altitude. */
const withoutUnknowns = (measure: Measure): Measure => ({
  ...measure,
  read(row) {
    const value = measure.read(row);
    return value === -777 || value === -999 || value === -9999 ? NaN : value;
  },
});

const agrees = (ratio: number, tolerance: number) => Math.abs(Math.log(ratio)) < Math.log(tolerance);

/** The speed is the column that agrees with the positions. One whose name only mentions a speed must not disagree. */
function chooseSpeed(measures: Measure[], steps: TrackStep[], isChosen: boolean): Measure | undefined {
  const fitting = measures.find((measure) => speedUnit(speedRatios(steps, measure), SPEED_TOLERANCE));
  const isPossible = (measure: Measure) =>
    isChosen || measure.column.known || measure.unit || speedRatios(steps, measure).length < DECISIVE_STEPS;
  return fitting ?? measures.find(isPossible);
}

export function speedUnit(ratios: number[], tolerance: number): string | undefined {
  if (ratios.length < MIN_STEPS) return undefined;
  const size = finiteQuantile(ratios, 0.5);
  const misfit = (unit: string) => Math.abs(Math.log(size / ALL_UNITS.speed[unit]));
  const [best] = [...Object.keys(UNITS.speed), ...SCALED_SPEEDS].sort((a, b) => misfit(a) - misfit(b));
  return misfit(best) < Math.log(best in UNITS.speed ? tolerance : CLOSE_TOLERANCE) ? best : undefined;
}

/** The changes of altitude and the vertical rates agree in only one pair of units. */
function climbUnits(steps: TrackStep[], altitudes: Measure, rates: Measure, stated: Partial<Record<Quantity, string>>) {
  const ratios = steps
    .map(({ row, before, seconds }) => (altitudes.read(row) - altitudes.read(before)) / seconds / rates.read(row))
    .filter((ratio) => Number.isFinite(ratio) && ratio !== 0);
  if (ratios.length < DECISIVE_STEPS) return undefined;
  const ratio = finiteQuantile(ratios, 0.5);
  const unitsOf = (quantity: Quantity) => (stated[quantity] ? [stated[quantity]] : Object.keys(UNITS[quantity]));
  return unitsOf('altitude')
    .flatMap((altitude) => unitsOf('verticalRate').map((verticalRate) => ({ altitude, verticalRate })))
    .find(({ altitude, verticalRate }) =>
      agrees((ratio * ALL_UNITS.altitude[altitude]) / ALL_UNITS.verticalRate[verticalRate], SPEED_TOLERANCE),
    );
}

/** `speeds` are the stated ones, in m/s, which stand in where there are too few steps, as in a snapshot. */
function areFlightLevels(heights: number[], steps: TrackStep[], speeds: number[], isAeronautical: boolean): boolean {
  const top = finiteQuantile(heights, 0.99);
  if (!(top <= MAX_FLIGHT_LEVEL) || heights.some((height) => (height * 4) % 1)) return false;
  const measured = movingSteps(steps).map(({ speed }) => speed);
  const [byPositions, byColumn] = [measured.length >= MIN_STEPS ? measured : [], speeds].map((all) =>
    finiteQuantile(all, 0.75),
  );
  const fast = Math.min(...[byPositions, byColumn].filter(Number.isFinite));
  if (fast > FASTEST_TRAIN_MPS && fast < 4 * FASTEST_TRAIN_MPS) return true;
  const flown = steps.filter(({ speed }) => speed > FLYING_MPS).reduce((sum, { seconds }) => sum + seconds, 0);
  return (
    isAeronautical && byColumn > FLYING_MPS && top <= LOW_LEVEL && flown > LONG_FLIGHT_S && steps.length * 10 < flown
  );
}

function altitudeUnit(heights: number[], steps: TrackStep[], { read }: Measure): string | undefined {
  if (finiteQuantile(heights, 0.99) > MAX_ALTITUDE_M) return 'ft';
  const moving = movingSteps(steps);
  const cruising = moving.filter(({ speed }) => speed > CRUISE_MPS).map(({ row }) => read(row));
  if (cruising.length >= Math.max(MIN_STEPS, moving.length / 4)) {
    const level = finiteQuantile(cruising, 0.5);
    if (level > CRUISE_CEILING_M / 2) return level > CRUISE_CEILING_M ? 'ft' : 'm';
  }
  // Transponders report altitude in steps of 25 ft.
  return new Set(heights).size > 10 && heights.every((height) => height % 25 === 0) ? 'ft' : undefined;
}
