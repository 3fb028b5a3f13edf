import { fieldsWhere, type Fix, IDENTITY_FIELDS, isFix, type Report } from '@datablock/core';

/** A speed, course or altitude that came without a position is filled into fixes for this many seconds. */
const MOTION_MAX_AGE_S = 30;

const BACKFILLED = fieldsWhere((spec) => spec.type === 'text' && spec.backfilled);
const FIELDS = fieldsWhere(({ group }) => group !== 'key');
const IDENTITY = new Set<keyof Report>(IDENTITY_FIELDS);

type LatestValues = Map<keyof Report, { value: unknown; time: number }>;

export type Batches<Item> = AsyncIterable<Item[]> | Iterable<Item[]>;

/**
 * Radio feeds send names and speeds apart from positions, so such values are filled into their target's fixes. The
 * reports must be in time order. They are read twice, unless the caller knows that all are fixes.
 */
export async function* mergeIntoFixes(read: () => Batches<Report>, { allFixes = false } = {}): AsyncGenerator<Fix[]> {
  const targets = await firstValues(allFixes ? [] : read());
  for await (const reports of read()) {
    const fixes: Fix[] = [];
    for (const report of reports) {
      const latest = targets.get(report.id);
      if (latest) remember(latest, report, FIELDS);
      if (latest && report.onGround && report.altitude === undefined) latest.delete('altitude');
      if (isFix(report)) fixes.push(latest ? filled(report, latest) : report);
    }
    yield fixes;
  }
}

async function firstValues(batches: Batches<Report>): Promise<Map<string, LatestValues>> {
  const targets = new Map<string, LatestValues>();
  for await (const reports of batches) {
    for (const report of reports) {
      if (isFix(report)) continue;
      const latest = targets.get(report.id) ?? (new Map() as LatestValues);
      targets.set(report.id, latest);
      const missing = BACKFILLED.filter((field) => !latest.has(field));
      remember(latest, report, missing);
    }
  }
  return targets;
}

function remember(latest: LatestValues, report: Report, fields: (keyof Report)[]) {
  for (const field of fields) {
    if (report[field] !== undefined) latest.set(field, { value: report[field], time: report.time });
  }
}

function filled(fix: Fix, latest: LatestValues): Fix {
  const known: Record<string, unknown> = {};
  for (const [field, { value, time }] of latest) {
    if (IDENTITY.has(field) || fix.time - time <= MOTION_MAX_AGE_S) known[field] = value;
  }
  return { ...fix, ...known };
}
