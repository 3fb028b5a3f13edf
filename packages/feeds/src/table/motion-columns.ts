import { type Kind } from '@datablock/core';
import type { ColumnField } from '../decoder/format.ts';
import { cellNumber, cellText, finiteQuantile, type TableCell, type TableRow } from '../values/cells.ts';
import { PER_DEGREE } from '../values/units.ts';
import type { TableColumn } from './columns.ts';
import { unitIn } from './names.ts';
import { isFilled, type TableSample } from './sample.ts';
import { angleBetween, type TrackStep } from './tracks.ts';

/** A column is compared with the positions only while the target moves, and only over several steps. */
const MIN_STEP_MPS = 1;
export const MIN_STEPS = 3;
/** It takes this many steps to overrule what a column's name says. */
export const DECISIVE_STEPS = 10;
/** A course fits if it is usually this close to the way that the target goes, and is none if it is this far off. */
const COURSE_FIT_DEGREES = 25;
const COURSE_MISFIT_DEGREES = 60;
/** MarineCadastre stored AIS's 12-bit course, in tenths of a degree, as a signed number. */
const COURSE_OVERFLOW = 4096;

const WITH_UNIT = /^([-+]?[\d.,]+) ?(°|[a-z][a-z/]*)$/i;

/** A measure is a column of numbers, in the unit that the table has them. */
export interface Measure {
  column: TableColumn;
  /** The unit may be stated in the column's name, or in each of its cells. */
  unit?: string;
  read: (row: TableRow) => number;
}

export const isGround = (cell: TableCell) => cell === 'ground' || cell === 'GROUND' || cell === 'Ground';

export function measureOf(sample: TableSample, column: TableColumn, decimalComma = false): Measure {
  const { index } = column;
  // In a table with decimal commas, 1.200 means 1200, unless other cells of its column use a decimal point.
  const hasPoint = (row: TableRow) => /\.(?!\d{3}(?!\d))|^-?(0|\d{4,})\./.test(cellText(row[index]));
  const groupMark = !decimalComma ? ',' : sample.rows.some(hasPoint) ? undefined : '.';
  const split = (cell: TableCell) => WITH_UNIT.exec(cellText(cell).slice(0, 40)) ?? [];
  const hasUnits = sample.holds(column, (cell) => Number.isNaN(cellNumber(cell)) && split(cell).length > 0);
  const suffix = hasUnits
    ? sample
        .texts(column)
        .map((text) => split(text)[2])
        .find(Boolean)
    : undefined;
  const unit = suffix && (suffix === '°' ? 'deg' : unitIn(suffix));
  if (!unit) return { column, unit: column.unit, read: (row) => cellNumber(row[index], groupMark) };
  // A cell in another unit than the first is unknown, rather than wrong.
  const read = (row: TableRow) => {
    const [, number, written] = split(row[index]);
    return written === suffix ? cellNumber(number, groupMark) : NaN;
  };
  return { column, unit, read };
}

/** These columns of numbers could hold a field. Those that are all zero or empty may be filled further down. */
export function measuresFor(sample: TableSample, field: ColumnField, decimalComma?: boolean): Measure[] {
  const { columns, rows } = sample;
  const measures = columns
    .candidates(field)
    .filter((column) => columns.isChosen(field) || (!column.aside && sample.fieldsOf(column).length === 0))
    .map((column) => measureOf(sample, column, decimalComma));
  const fill = ({ column, read }: Measure) => {
    if (rows.some((row) => read(row) || isGround(row[column.index]))) return 0;
    return rows.some((row) => read(row) === 0) ? 1 : rows.some((row) => isFilled(row[column.index])) ? -1 : 2;
  };
  return [0, 1, 2].flatMap((level) => measures.filter((measure) => fill(measure) === level));
}

export const movingSteps = (steps: TrackStep[]) => steps.filter(({ speed }) => speed > MIN_STEP_MPS);

/** The measured speeds divided by a column's values give the size of its unit, if the column is the speed. */
export function speedRatios(steps: TrackStep[], { read }: Measure): number[] {
  return movingSteps(steps)
    .map(({ row, before, speed }) => speed / ((read(row) + (read(before) || read(row))) / 2))
    .filter((ratio) => ratio > 0 && ratio < Infinity);
}

/** This is how far a column's angles usually are from the way that the target goes. Too few steps give NaN. */
export function courseError(steps: TrackStep[], read: Measure['read'], minSteps = MIN_STEPS): number {
  const errors = movingSteps(steps).map(({ row, bearing }) => angleBetween(read(row), bearing));
  return errors.filter(Number.isFinite).length < minSteps ? NaN : finiteQuantile(errors, 0.5);
}

/** The course is the column that agrees with the positions. The readers give degrees. */
export function inferDirections(sample: TableSample, steps: TrackStep[], kind?: Kind, decimalComma?: boolean) {
  const [courses, headings] = (['course', 'heading'] as const).map((field) =>
    measuresFor(sample, field, decimalComma).map((measure) => inDegrees(sample, measure, steps)),
  );
  // A column called `direction` or `track` may hold a small code, and one called `bearing_to_buoy` another angle.
  const isWrong = ({ column, read }: Measure) =>
    !sample.columns.isChosen('course') &&
    courseError(steps, read, DECISIVE_STEPS) > COURSE_MISFIT_DEGREES &&
    (!column.known || (/^(direction|track)$/.test(column.key) && sample.rows.every((row) => !(read(row) > 10))));
  let course =
    courses.find(({ read }) => courseError(steps, read) < COURSE_FIT_DEGREES) ?? courses.find((one) => !isWrong(one));
  let heading = headings.at(0);
  // A table with a heading but no course means the course by it, unless its targets are vessels.
  if (!course && kind !== 'vessel' && !sample.columns.isChosen('course')) [course, heading] = [heading, undefined];
  sample.use('course', [course?.column], course?.unit);
  sample.use('heading', [heading?.column], heading?.unit);
  return { course: course?.read, heading: heading?.read };
}

function inDegrees(sample: TableSample, { column, unit: stated, read }: Measure, steps: TrackStep[]) {
  const values = sample.rows.map(read);
  const unit = stated && stated in PER_DEGREE ? stated : inferAngleUnit(values, steps, read);
  const perDegree = PER_DEGREE[unit] ?? 1;
  // Phones write -1 for an unknown course. It is a real angle only in a column that runs from -180 to 180.
  const unknown = unit === 'rad' || values.some((value) => value < 0 && value !== -1 && value >= -180) ? NaN : -1;
  const overflows = column.key === 'cog';
  function degrees(row: TableRow) {
    const value = read(row);
    if (value === unknown) return NaN;
    return value < 0 && overflows ? (Math.round(value * 10) + COURSE_OVERFLOW) / 10 : value / perDegree;
  }
  return { column, unit, read: degrees };
}

function inferAngleUnit(values: number[], steps: TrackStep[], read: Measure['read']): string {
  // AIS sends 511 for an unknown heading.
  const sizes = values.filter((value) => value !== 511).map(Math.abs);
  const error = (unit: string) => courseError(steps, (row) => read(row) / (PER_DEGREE[unit] ?? 1));
  const fits = (unit: string) => error(unit) < COURSE_FIT_DEGREES && error('deg') > COURSE_FIT_DEGREES;
  if (finiteQuantile(sizes, 1) <= 2 * Math.PI) return sizes.some((size) => size % 1) && fits('rad') ? 'rad' : 'deg';
  // A single large value, however often it comes, is a code for "unknown".
  const large = new Set(sizes.filter((size) => size > 410));
  if (large.size === 0 || sizes.some((size) => size % 1)) return 'deg';
  const unit = finiteQuantile(sizes, 0.9) > 3600 ? '0.01 deg' : '0.1 deg';
  return fits(unit) || (large.size > 2 && finiteQuantile(sizes, 0.5) > 360) ? unit : 'deg';
}
