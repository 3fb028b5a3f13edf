import { IDENTITY_FIELDS, isFix, type Fix, type Report } from '@datablock/core';
import { OWN_FIELDS } from '../table/own-columns.ts';

/** Seconds for which a speed, course or altitude that came without a position still holds. */
const MOTION_HOLDS = 30;
/** What was true of a target before it was first heard. */
const LASTING = ['kind', 'name', 'registration', 'type', 'category', 'origin', 'destination'] as const;

const FIELDS = OWN_FIELDS.filter((field) => !['time', 'id', 'lat', 'lon'].includes(field));
const IDENTITY = new Set<keyof Report>(IDENTITY_FIELDS);

type Heard = Map<keyof Report, { value: unknown; time: number }>;

/**
 * The fixes among reports that are in time order. Radio feeds send names and speeds apart from positions, so what a
 * report without a position says is filled into its target's fixes.
 */
export function* filledFixes(reports: readonly Report[]): Generator<Fix> {
  const targets = new Map<string, Heard>();
  for (const report of reports) {
    if (isFix(report)) continue;
    const heard = targets.get(report.id) ?? (new Map() as Heard);
    targets.set(report.id, heard);
    for (const field of LASTING) {
      if (report[field] !== undefined && !heard.has(field))
        heard.set(field, { value: report[field], time: report.time });
    }
  }
  for (const report of reports) {
    const heard = targets.get(report.id);
    if (heard) {
      for (const field of FIELDS) {
        if (report[field] !== undefined) heard.set(field, { value: report[field], time: report.time });
      }
      if (report.onGround && report.altitude === undefined) heard.delete('altitude');
    }
    if (isFix(report)) yield heard ? filled(report, heard) : report;
  }
}

function filled(fix: Fix, heard: Heard): Fix {
  const known: Record<string, unknown> = {};
  for (const [field, { value, time }] of heard) {
    if (IDENTITY.has(field) || fix.time - time <= MOTION_HOLDS) known[field] = value;
  }
  return { ...fix, ...known };
}
