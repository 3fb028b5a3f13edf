import type { ColumnField } from '../decoder/format.ts';
import { cellNumber, finiteQuantile } from '../values/cells.ts';
import { UNITS } from '../values/units.ts';
import type { TableColumn } from './columns.ts';
import { courseError, DECISIVE_STEPS, measureOf, movingSteps, speedRatios } from './motion-columns.ts';
import { resembles } from './names.ts';
import { isFilled, type TableSample } from './sample.ts';
import { angleBetween, type TrackStep } from './tracks.ts';
import { speedUnit } from './unit-inference.ts';

/** A viewer would miss these fields, which notices call by these words. */
const MISSED = {
  time: 'time',
  name: 'name',
  squawk: 'squawk',
  altitude: 'altitude',
  speed: 'speed',
  course: 'course',
  verticalRate: 'vertical rate',
} satisfies Partial<Record<ColumnField, string>>;
type MissedField = keyof typeof MISSED;

/** A column of any name looks like the speed or the course if it follows the positions this closely. */
const SPEED_TOLERANCE = 1.1;
const COURSE_DEGREES = 10;
const MAX_COLUMNS = 200;

/** A notice names each unread column that looks, by its name or by its values, like a field that the table lacks. */
export function noticeUnread(sample: TableSample, steps: TrackStep[], decimalComma?: boolean) {
  const { columns } = sample;
  if (columns.isNative) return;
  const unread = columns.all
    .filter((column) => sample.fieldsOf(column).length === 0)
    .slice(0, MAX_COLUMNS)
    .filter((column) => !sample.ownFieldOf(column) && sample.holds(column, isFilled));

  function byName(column: TableColumn, field: MissedField): boolean {
    if (column.aside || (column.field && column.field !== field)) return false;
    if (field === 'name') return /call|flight(no|num)|(vessel|ship|boat|vehicle)name/.test(column.key);
    const hasDigits = sample.holds(column, (cell) => /\d/.test(String(cell)));
    const hasItsUnit =
      (field === 'speed' || field === 'verticalRate') && column.unit !== 'm/s' && (column.unit ?? '') in UNITS[field];
    return (
      hasDigits &&
      (column.field === field ||
        hasItsUnit ||
        resembles(column, field) ||
        (field === 'course' && resembles(column, 'heading')))
    );
  }

  function byValues(column: TableColumn, field: MissedField): boolean {
    if ((field !== 'speed' && field !== 'course') || !sample.holds(column, (cell) => cellNumber(cell) >= 0))
      return false;
    const measure = measureOf(sample, column, decimalComma);
    if (field === 'course') {
      // Any column of small numbers would match a target that keeps going north.
      const northerly =
        finiteQuantile(
          movingSteps(steps).map(({ bearing }) => angleBetween(bearing, 0)),
          0.5,
        ) <
        2 * COURSE_DEGREES;
      return !northerly && courseError(steps, measure.read, DECISIVE_STEPS) < COURSE_DEGREES;
    }
    const ratios = speedRatios(steps, measure);
    const isSteady = finiteQuantile(ratios, 0.75) / finiteQuantile(ratios, 0.25) < SPEED_TOLERANCE ** 2;
    const varies = new Set(sample.texts(column)).size > 2;
    return (
      ratios.length >= DECISIVE_STEPS && isSteady && varies && (speedUnit(ratios, SPEED_TOLERANCE) ?? '') in UNITS.speed
    );
  }

  for (const field of Object.keys(MISSED) as MissedField[]) {
    if (sample.isRead(field) || columns.isChosen(field) || (field === 'course' && sample.isRead('heading'))) continue;
    const alike = unread.filter((column) => byName(column, field) || byValues(column, field)).slice(0, 3);
    if (alike.length === 0) continue;
    const [labels, verbs] = [
      alike.map(({ label }) => label).join(' and '),
      alike.length > 1 ? 'are not read, but look' : 'is not read, but looks',
    ];
    sample.doubt(
      `${labels} ${verbs} like the ${MISSED[field]}; --columns ${field}=${columns.hasHeader ? 'NAME' : 'N'} reads it`,
    );
  }
}
