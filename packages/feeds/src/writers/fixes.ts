import {
  type Edit,
  EditTable,
  fieldsWhere,
  type Fix,
  IDENTITY_FIELDS,
  isFix,
  mergeOwn,
  type OwnFields,
  type Report,
  Tracker,
} from '@datablock/core';

/** A speed, course or altitude that came without a position is filled into fixes for this many seconds. */
const MOTION_MAX_AGE_S = 30;

const BACKFILLED = fieldsWhere((spec) => spec.type === 'text' && spec.backfilled);
const FIELDS = fieldsWhere(({ group }) => group !== 'key');
const IDENTITY = new Set<keyof Report>(IDENTITY_FIELDS);

type LatestValues = Map<keyof Report, { value: unknown; time: number }>;

export type Batches<Item> = AsyncIterable<Item[]> | Iterable<Item[]>;

/**
 * Radio feeds send names and speeds apart from positions, so such values are filled into their target's fixes. The
 * reports must be in time order. They are read twice, unless the caller knows that all are fixes. The first
 * reading adds to `ownNames`, so a writer has them all by the first batch.
 */
export async function* mergeIntoFixes(
  read: () => Batches<Report>,
  { allFixes = false, ownNames = new Set<string>() } = {},
): AsyncGenerator<Fix[]> {
  const ownValues = new OwnValues(ownNames);
  const targets = await firstValues(allFixes ? [] : read(), ownValues);
  for await (const reports of read()) {
    const fixes: Fix[] = [];
    for (const report of reports) {
      const latest = targets.get(report.id);
      if (latest) remember(latest, report, FIELDS);
      if (latest && report.onGround && report.altitude === undefined) latest.delete('altitude');
      const own = ownValues.at(report);
      if (!isFix(report)) continue;
      const fix = own === report.own ? report : { ...report, own };
      fixes.push(latest ? filled(fix, latest) : fix);
    }
    yield fixes;
  }
}

async function firstValues(batches: Batches<Report>, ownValues: OwnValues): Promise<Map<string, LatestValues>> {
  const targets = new Map<string, LatestValues>();
  for await (const reports of batches) {
    for (const report of reports) {
      ownValues.survey(report);
      if (isFix(report) || report.edits) continue;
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

/** A recording may have the own fields of many profiles, of which at most so many get a column. */
const MAX_OWN_NAMES = 256;

/** Each fix is written with the own fields that a viewer saw then: the feed's latest, under the operators' edits. */
class OwnValues {
  readonly #names: Set<string>;
  readonly #reported = new Map<string, OwnFields | undefined>();
  /** A target's edits wait here in time order, as first stated. A repeat may tell of one from before the first report. */
  readonly #upcoming = new Map<string, { edit: Edit; statedAt: number }[]>();
  /** Edited targets are tracked, so that their edits lapse just as they did on the display. */
  readonly #tracker = new Tracker();
  readonly #edits = new EditTable();

  constructor(names: Set<string>) {
    this.#names = names;
  }

  survey({ id, time: statedAt, own, edits }: Report): void {
    if (own) for (const name in own) this.#addName(name);
    if (!edits) return;
    const known = this.#upcoming.get(id) ?? [];
    for (const edit of edits) {
      this.#addName(edit.field);
      if (known.findLast((other) => other.edit.field === edit.field && other.edit.time === edit.time)) continue;
      known.splice(known.findLastIndex((other) => other.edit.time <= edit.time) + 1, 0, { edit, statedAt });
    }
    this.#upcoming.set(id, known);
  }

  at(report: Report): OwnFields | undefined {
    const { id, time, own } = report;
    if (!own && this.#reported.size + this.#upcoming.size === 0) return undefined;
    if (own) this.#reported.set(id, mergeOwn(this.#reported.get(id), own));
    const upcoming = this.#upcoming.get(id);
    if (!upcoming) return this.#reported.get(id);
    for (; upcoming.length > 0 && upcoming[0].edit.time <= time; upcoming.shift())
      this.#edits.add({ id, time: upcoming[0].statedAt, edits: [upcoming[0].edit] });
    if (report.edits) this.#edits.add(report);
    const track = this.#tracker.add(report);
    if (track) this.#edits.apply(track);
    return mergeOwn(this.#reported.get(id), this.#edits.valuesOf(id));
  }

  #addName(name: string): void {
    if (this.#names.size < MAX_OWN_NAMES) this.#names.add(name);
  }
}
