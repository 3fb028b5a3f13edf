import { IDENTITY_FIELDS, isFix, type Fix, type Report } from '@datablock/core';
import { OWN_FIELDS } from '../table/own-columns.ts';

/** Seconds for which a speed, course or altitude that came without a position still holds. */
const MOTION_HOLDS = 30;
/** What was true of a target before it was first heard. */
const LASTING = ['kind', 'name', 'registration', 'type', 'category', 'origin', 'destination'] as const;

const FIELDS = OWN_FIELDS.filter((field) => !['time', 'id', 'lat', 'lon'].includes(field));
const IDENTITY = new Set<keyof Report>(IDENTITY_FIELDS);

type Heard = Map<keyof Report, { value: unknown; time: number }>;

export type Batches<Item> = AsyncIterable<Item[]> | Iterable<Item[]>;

/**
 * The fixes among reports, which are read twice, in time order. Radio feeds send names and speeds apart from
 * positions, so what a report without a position says is filled into its target's fixes. A caller who knows
 * that every report has one can spare the first reading.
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
        LASTING.filter((field) => !heard.has(field)),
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
    if (IDENTITY.has(field) || fix.time - time <= MOTION_HOLDS) known[field] = value;
  }
  return { ...fix, ...known };
}
