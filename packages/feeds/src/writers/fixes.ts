import { fieldsWhere, type Fix, IDENTITY_FIELDS, isFix, type Report } from '@datablock/core';

/** A speed, course or altitude that came without a position is filled into fixes for this many seconds. */
const MOTION_MAX_AGE_S = 30;

const BACKFILLED = fieldsWhere((spec) => spec.type === 'text' && spec.backfilled);
const FIELDS = fieldsWhere(({ group }) => group !== 'key');
const IDENTITY = new Set<keyof Report>(IDENTITY_FIELDS);

type Heard = Map<keyof Report, { value: unknown; time: number }>;

export type Batches<Item> = AsyncIterable<Item[]> | Iterable<Item[]>;

/**
 * Yields the fixes among reports that are in time order. Radio feeds send names and speeds apart from positions, so
 * the values of a report without a position are filled into its target's fixes. That takes two passes over the
 * reports, unless the caller knows that all are fixes.
 */
export async function* filledFixes(read: () => Batches<Report>, { allFixes = false } = {}): AsyncGenerator<Fix[]> {
  const targets = await firstHeard(allFixes ? [] : read());
  for await (const reports of read()) {
    const fixes: Fix[] = [];
    for (const report of reports) {
      const heard = targets.get(report.id);
      if (heard) hear(heard, report, FIELDS);
      if (heard && report.onGround && report.altitude === undefined) heard.delete('altitude');
      if (isFix(report)) fixes.push(heard ? filled(report, heard) : report);
    }
    yield fixes;
  }
}

async function firstHeard(batches: Batches<Report>): Promise<Map<string, Heard>> {
  const targets = new Map<string, Heard>();
  for await (const reports of batches) {
    for (const report of reports) {
      if (isFix(report)) continue;
      const heard = targets.get(report.id) ?? (new Map() as Heard);
      targets.set(report.id, heard);
      hear(
        heard,
        report,
        BACKFILLED.filter((field) => !heard.has(field)),
      );
    }
  }
  return targets;
}

function hear(heard: Heard, report: Report, fields: (keyof Report)[]) {
  for (const field of fields) {
    if (report[field] !== undefined) heard.set(field, { value: report[field], time: report.time });
  }
}

function filled(fix: Fix, heard: Heard): Fix {
  const known: Record<string, unknown> = {};
  for (const [field, { value, time }] of heard) {
    if (IDENTITY.has(field) || fix.time - time <= MOTION_MAX_AGE_S) known[field] = value;
  }
  return { ...fix, ...known };
}
