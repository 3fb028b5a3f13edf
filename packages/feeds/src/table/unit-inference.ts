import { type Fix, rangeAndBearing } from '@datablock/core';
import { type DecodeContext, quote } from '../decoder/format.ts';
import { finiteQuantile } from '../values/cells.ts';
import { type Quantity, UNITS } from '../values/units.ts';
import { type ColumnSet, dialectOf, type TableColumn } from './columns.ts';

/** Some column names imply a unit by convention. */
const CONVENTIONS: Partial<Record<string, string>> = {
  ...{ sog: 'kt', gs: 'kt', altbaro: 'ft', altgeom: 'ft', barorate: 'ft/min', geomrate: 'ft/min' },
  ...{ flightlevel: 'fl', fl: 'fl', ele: 'm' },
};

/** Speed is measured only over steps that are short and fast enough, and only if there are several of them. */
const MAX_STEP_S = 300;
const MIN_STEP_MPS = 1;
const MIN_STEPS = 3;
/** A unit fits if the stated and the measured speeds agree within this ratio. Knots and mph differ by 1.15. */
const SPEED_TOLERANCE = 1.25;
/** Airliners cruise above 200 m/s at 7,000 to 14,000 m, and never that fast at 7,000 to 14,000 ft. */
const CRUISE_MPS = 200;
const CRUISE_CEILING_M = 14_000;
/** Hardly anything flies higher or climbs faster than this, so larger values must be in feet. */
const MAX_ALTITUDE_M = 20_000;
const MAX_CLIMB_MPS = 60;

type QuantityColumns = Partial<Record<Quantity, TableColumn>>;

/**
 * Each quantity's unit comes from the user or the column's name, or else is inferred from the values. `fixes` hold the
 * sample's numbers unconverted, and the result has each unit's size in SI.
 */
export function inferUnits(found: QuantityColumns, columns: ColumnSet, fixes: Fix[], context: DecodeContext) {
  const kind = fixes.at(0)?.kind;
  const published = dialectOf(columns)?.units;
  const guesses: string[] = [];
  const flags: string[] = [];

  function resolve(quantity: Quantity, guess: () => string): string | undefined {
    const column = found[quantity];
    if (!column) return undefined;
    const stated = [context.options.units?.[quantity], column.unit, published?.[quantity], CONVENTIONS[column.key]];
    const known = stated.find((unit) => unit !== undefined && unit in UNITS[quantity]);
    if (known) return known;
    const unit = guess();
    guesses.push(`${quote(column.name)} is read as ${unit}`);
    flags.push(`${quantity}=UNIT`);
    return unit;
  }

  const steps = stepsOf(fixes);
  const speed = resolve(
    'speed',
    () => inferSpeedUnit(steps) ?? (kind === 'aircraft' || kind === 'vessel' ? 'kt' : 'm/s'),
  );
  const altitude = resolve(
    'altitude',
    () =>
      inferAltitudeUnit(fixes, steps) ??
      (speed === 'kt' || speed === 'mph' || (!speed && kind === 'aircraft') ? 'ft' : 'm'),
  );
  const verticalRate = resolve('verticalRate', () => {
    const fastClimb = finiteQuantile(
      fixes.map((fix) => Math.abs(fix.verticalRate ?? NaN)),
      0.95,
    );
    return fastClimb > MAX_CLIMB_MPS || altitude !== 'm' ? 'ft/min' : 'm/s';
  });
  if (guesses.length > 0) context.notice(`${guesses.join(', ')}; --units ${flags.join(',')} changes that`);
  return {
    speed: UNITS.speed[speed ?? 'm/s'],
    altitude: UNITS.altitude[altitude ?? 'm'],
    verticalRate: UNITS.verticalRate[verticalRate ?? 'm/s'],
  };
}

/** A step pairs a fix with the speed, in m/s, that is measured from its target's previous fix. */
interface Step {
  fix: Fix;
  measured: number;
}

function stepsOf(fixes: Fix[]): Step[] {
  const latest = new Map<string, Fix>();
  const steps: Step[] = [];
  for (const fix of fixes.toSorted((a, b) => a.time - b.time)) {
    const before = latest.get(fix.id);
    latest.set(fix.id, fix);
    if (!before || fix.time === before.time || fix.time - before.time > MAX_STEP_S) continue;
    const measured = rangeAndBearing([before.lon, before.lat], [fix.lon, fix.lat]).range / (fix.time - before.time);
    if (measured > MIN_STEP_MPS) steps.push({ fix, measured });
  }
  return steps;
}

function inferSpeedUnit(steps: Step[]): string | undefined {
  const sizes = steps.map(({ fix, measured }) => measured / (fix.speed ?? NaN)).filter(Number.isFinite);
  if (sizes.length < MIN_STEPS) return undefined;
  const size = finiteQuantile(sizes, 0.5);
  const misfit = (unit: string) => Math.abs(Math.log(size / UNITS.speed[unit]));
  const [best] = Object.keys(UNITS.speed).sort((a, b) => misfit(a) - misfit(b));
  return misfit(best) < Math.log(SPEED_TOLERANCE) ? best : undefined;
}

function inferAltitudeUnit(fixes: Fix[], steps: Step[]): string | undefined {
  const altitudes = fixes.map((fix) => fix.altitude ?? NaN).filter((altitude) => altitude > 0);
  if (finiteQuantile(altitudes, 0.99) > MAX_ALTITUDE_M) return 'ft';
  const cruising = steps.filter(({ measured }) => measured > CRUISE_MPS).map(({ fix }) => fix.altitude ?? NaN);
  if (cruising.length >= Math.max(MIN_STEPS, steps.length / 4)) {
    const level = finiteQuantile(cruising, 0.5);
    if (level > CRUISE_CEILING_M / 2) return level > CRUISE_CEILING_M ? 'ft' : 'm';
  }
  // Transponders report altitude in steps of 25 ft.
  return new Set(altitudes).size > 10 && altitudes.every((altitude) => altitude % 25 === 0) ? 'ft' : undefined;
}
