/** Another thread follows the live tracks by asking for what has changed since the version that it has. */
import { hashOf } from '../random.ts';
import { IDENTITY_FIELDS } from './report-fields.ts';
import type { Motion } from './report.ts';
import { NO_CELL, type TrackIndex, TrackTable } from './track-index.ts';
import type { Area, Track, Traffic } from './track.ts';

/** A row has a slot's cell and then its track's numbers, with NaN for what is unknown. */
const ROW = 19;
/** A replica finds a name or a registration by this small integer, without parsing any other identity. */
const nameHash = (text: string | undefined) => (text === undefined ? -1 : hashOf(text) >>> 2);
const BLANK_IDENTITY = Object.fromEntries(IDENTITY_FIELDS.map((field) => [field, undefined]));

/** Tracks travel as rows of numbers and identities as JSON, which are far quicker to post than objects. */
export interface TrackChanges {
  version: number;
  slots: Uint32Array;
  rows: Float64Array;
  /** These lists run in parallel, and have only the identities that are new. Each has two `nameHashes`. */
  identities: { slots: number[]; ids: string[]; json: string[]; emergencies: boolean[]; nameHashes: number[] };
}

/** Returns the changes after a version, of which 0 gives every track. */
export function changesOf(index: TrackIndex, since: number): TrackChanges {
  const { bySlot, changedAt, identityChangedAt, grid } = index;
  const slots: number[] = [];
  for (let slot = 0; slot < changedAt.length; slot++) if (changedAt[slot] > since) slots.push(slot);
  const rows = new Float64Array(slots.length * ROW);
  const identities: TrackChanges['identities'] = { slots: [], ids: [], json: [], emergencies: [], nameHashes: [] };
  slots.forEach((slot, i) => {
    const track = bySlot[slot];
    rows[i * ROW] = grid.cellOf(slot);
    if (track) writeRow(track, rows, i * ROW);
    if (!track || identityChangedAt[slot] <= since) return;
    identities.slots.push(slot);
    identities.ids.push(track.identity.id);
    identities.json.push(JSON.stringify(track.identity));
    identities.emergencies.push(grid.emergencies.has(slot));
    identities.nameHashes.push(nameHash(track.identity.name), nameHash(track.identity.registration));
  });
  return { version: index.version++, slots: Uint32Array.from(slots), rows, identities };
}

function writeRow(track: Track, rows: Float64Array, at: number): void {
  const { motion } = track;
  rows[++at] = motion.altitude ?? NaN;
  rows[++at] = motion.verticalRate ?? NaN;
  rows[++at] = motion.selectedAltitude ?? NaN;
  rows[++at] = motion.speed ?? NaN;
  rows[++at] = motion.course ?? NaN;
  rows[++at] = motion.heading ?? NaN;
  rows[++at] = Number(motion.onGround);
  rows[++at] = track.time;
  rows[++at] = track.x;
  rows[++at] = track.y;
  rows[++at] = track.vx;
  rows[++at] = track.vy;
  rows[++at] = track.persistence;
  rows[++at] = track.turnRate;
  rows[++at] = track.heardAt;
  rows[++at] = track.coastsAt;
  rows[++at] = track.oldAt;
  rows[at + 1] = track.expiresAt;
}

const known = (value: number) => (Number.isNaN(value) ? undefined : value);

/** The fields are read in the order in which `writeRow` has put them. Outliers matter only to trails, so they stay behind. */
function readRow(identity: Track['identity'], rows: Float64Array, at: number): Track {
  return {
    identity,
    motion: {
      altitude: known(rows[++at]),
      verticalRate: known(rows[++at]),
      selectedAltitude: known(rows[++at]),
      speed: known(rows[++at]),
      course: known(rows[++at]),
      heading: known(rows[++at]),
      onGround: Number.isNaN(rows[++at]) ? undefined : rows[at] === 1,
    } satisfies Record<keyof Motion, unknown>,
    time: rows[++at],
    x: rows[++at],
    y: rows[++at],
    vx: rows[++at],
    vy: rows[++at],
    persistence: rows[++at],
    turnRate: rows[++at],
    heardAt: rows[++at],
    coastsAt: rows[++at],
    oldAt: rows[++at],
    expiresAt: rows[at + 1],
  };
}

/** A replica makes a track's object only when it is asked for, and keeps it until the track changes. */
export class TrackReplica extends TrackTable implements Traffic {
  version = 0;
  #rows = new Float64Array(0);
  readonly #ids: (string | undefined)[] = [];
  readonly #identities: (Track['identity'] | string | undefined)[] = [];
  readonly #nameHashes: number[] = [];
  readonly #tracks: (Track | undefined)[] = [];

  apply({ version, slots, rows, identities }: TrackChanges): void {
    this.version = version;
    this.#reserve((slots.at(-1) ?? -1) + 1);
    slots.forEach((slot, i) => {
      for (let field = 0; field < ROW; field++) this.#rows[slot * ROW + field] = rows[i * ROW + field];
      this.#tracks[slot] = undefined;
      this.grid.move(slot, rows[i * ROW]);
      if (rows[i * ROW] === NO_CELL) this.#name(slot, undefined, undefined, false);
    });
    const { ids, json, emergencies, nameHashes } = identities;
    identities.slots.forEach((slot, i) => {
      this.#name(slot, ids[i], json[i], emergencies[i]);
      this.#nameHashes[2 * slot] = nameHashes[2 * i];
      this.#nameHashes[2 * slot + 1] = nameHashes[2 * i + 1];
    });
  }

  *scan(wanted: Area | ReadonlySet<string>): Iterable<Track> {
    for (const slots of 'x' in wanted ? this.grid.around(wanted) : [this.#slotsNamed(wanted)])
      for (const slot of slots) if (this.#ids[slot] !== undefined) yield this.trackIn(slot);
  }

  #slotsNamed(texts: ReadonlySet<string>): number[] {
    const slots = [...texts].flatMap((id) => this.slots.get(id) ?? []);
    const hashes = new Set(Array.from(texts, nameHash));
    // Nearly every hash is ruled out by its last bits, which is far quicker than asking the set.
    const lastBits = new Uint8Array(2 ** 14);
    for (const hash of hashes) lastBits[hash & (lastBits.length - 1)] = 1;
    for (let i = 0; i < this.#nameHashes.length; i++) {
      const hash = this.#nameHashes[i];
      if (lastBits[hash & (lastBits.length - 1)] && hashes.has(hash)) slots.push(i >> 1);
    }
    return slots;
  }

  protected trackIn(slot: number): Track {
    return (this.#tracks[slot] ??= readRow(this.#identityIn(slot), this.#rows, slot * ROW));
  }

  /** Every identity is given all its fields, because objects of one shape are far quicker to read. */
  #identityIn(slot: number): Track['identity'] {
    const held = this.#identities[slot];
    if (typeof held === 'string') this.#identities[slot] = { id: '', ...BLANK_IDENTITY, ...JSON.parse(held) } as never;
    return this.#identities[slot] as Track['identity'];
  }

  #name(slot: number, id: string | undefined, json: string | undefined, hasEmergency: boolean): void {
    const before = this.#ids[slot];
    // The target that had the slot may have come back in another.
    if (before !== undefined && before !== id && this.slots.get(before) === slot) this.slots.delete(before);
    if (id !== undefined) this.slots.set(id, slot);
    this.#ids[slot] = id;
    this.#identities[slot] = json;
    this.grid.markEmergency(slot, hasEmergency);
  }

  #reserve(slots: number): void {
    for (const list of [this.#ids, this.#identities, this.#tracks]) while (list.length < slots) list.push(undefined);
    while (this.#nameHashes.length < 2 * slots) this.#nameHashes.push(-1);
    if (this.#rows.length >= slots * ROW) return;
    const rows = new Float64Array(Math.ceil(1.5 * slots) * ROW);
    rows.set(this.#rows);
    this.#rows = rows;
  }
}
