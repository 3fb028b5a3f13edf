import { clamp } from '../geometry/mercator.ts';
import { hashOf } from '../random.ts';
import { positionAt } from './prediction.ts';
import { copyRow, readRow, ROW, writeRow } from './track-row.ts';
import { type Area, type Emergencies, emergencyOf, type Track } from './track.ts';

/** The grid has this many cells along each side of the world. */
const CELLS = 128;
/** A query is widened by this many world units, 80 km at the equator, since a track may have moved on from its cell. */
const MAX_DRIFT = 1 / 512;
export const NO_CELL = -1;

const rowOf = (y: number) => clamp(Math.floor(y * CELLS), 0, CELLS - 1);
const wrapColumn = (column: number) => column - CELLS * Math.floor(column / CELLS);
const cellAt = (x: number, y: number) => rowOf(y) * CELLS + wrapColumn(Math.floor(x * CELLS));
/** A track is indexed at its last fix until this time, when dead reckoning may have taken it far from there. */
const driftsAt = ({ vx, vy, time }: Track) => time + MAX_DRIFT / 2 / (Math.abs(vx) + Math.abs(vy));

/** A replica finds a name or a registration by this small integer, without parsing any other identity. */
export const nameHash = (text: string | undefined) => (text === undefined ? -1 : hashOf(text) >>> 2);

/** Each track has a slot, which is a small number. The grid finds the slots of an area, and those with an emergency. */
class SlotGrid {
  readonly emergencies = new Set<number>();
  readonly #cellOf: number[] = [];
  readonly #cells = new Array<Set<number> | undefined>(CELLS * CELLS);

  cellOf(slot: number): number {
    return this.#cellOf[slot] ?? NO_CELL;
  }

  move(slot: number, cell: number): void {
    const before = this.cellOf(slot);
    this.#cellOf[slot] = cell;
    if (cell === before) return;
    if (before !== NO_CELL) this.#cells[before]?.delete(slot);
    if (cell !== NO_CELL) (this.#cells[cell] ??= new Set()).add(slot);
  }

  markEmergency(slot: number, hasEmergency: boolean): void {
    if (hasEmergency) this.emergencies.add(slot);
    else this.emergencies.delete(slot);
  }

  /** Returns the slots of each cell that may have a track of the area. */
  around({ x, y, halfWidth, halfHeight }: Area): Set<number>[] {
    const found: Set<number>[] = [];
    const first = Math.floor((x - halfWidth - MAX_DRIFT) * CELLS);
    const last = Math.min(Math.floor((x + halfWidth + MAX_DRIFT) * CELLS), first + CELLS - 1);
    for (let row = rowOf(y - halfHeight - MAX_DRIFT), end = rowOf(y + halfHeight + MAX_DRIFT); row <= end; row++)
      for (let column = first; column <= last; column++) {
        const slots = this.#cells[row * CELLS + wrapColumn(column)];
        if (slots?.size) found.push(slots);
      }
    return found;
  }
}

/**
 * A table finds tracks by id and by area, so that a view of one region need not visit the whole world's tracks. It makes
 * a track's object only when that is asked for, and keeps it until the track changes.
 */
export abstract class TrackTable {
  protected readonly grid = new SlotGrid();
  protected readonly slots = new Map<string, number>();
  protected rows = new Float64Array(0);
  protected readonly objects: (Track | undefined)[] = [];

  protected abstract identityIn(slot: number): Track['identity'];

  get size(): number {
    return this.slots.size;
  }

  track(id: string): Track | undefined {
    const slot = this.slots.get(id);
    return slot === undefined ? undefined : this.trackIn(slot);
  }

  tracks(area?: Area): Track[] {
    const found: Track[] = [];
    for (const slots of area ? this.grid.around(area) : [this.slots.values()])
      for (const slot of slots) found.push(this.trackIn(slot));
    return found;
  }

  /** Returns how many tracks a query of the area would give, without visiting them. */
  count(area: Area): number {
    return this.grid.around(area).reduce((sum, { size }) => sum + size, 0);
  }

  emergencies(limit: number): Emergencies {
    const tracks: Track[] = [];
    for (const slot of this.grid.emergencies) {
      if (tracks.length >= limit) break;
      tracks.push(this.trackIn(slot));
    }
    return { tracks, count: this.grid.emergencies.size };
  }

  protected trackIn(slot: number): Track {
    return (this.objects[slot] ??= this.peek(slot));
  }

  /** Returns a slot's track without keeping its object. */
  protected peek(slot: number): Track {
    return this.objects[slot] ?? readRow(this.identityIn(slot), this.rows, slot * ROW);
  }

  protected reserve(slots: number): void {
    while (this.objects.length < slots) this.objects.push(undefined);
    if (this.rows.length >= slots * ROW) return;
    const rows = new Float64Array(Math.ceil(1.5 * slots) * ROW);
    rows.set(this.rows);
    this.rows = rows;
  }
}

/** Tracks travel to a replica as rows, and identities as JSON. A slot that has been emptied has `NO_CELL`. */
export interface TrackChanges {
  version: number;
  slots: Uint32Array;
  cells: Int16Array;
  rows: Float64Array;
  /** These lists run in parallel, and have only the identities that are new. Each has two `nameHashes`. */
  identities: { slots: number[]; ids: string[]; json: string[]; emergencies: boolean[]; nameHashes: number[] };
}

/** The index holds a tracker's tracks. It notes the version at which each slot changed, so that replicas can follow. */
export class TrackIndex extends TrackTable {
  readonly #identities: (Track['identity'] | undefined)[] = [];
  readonly #changedAt: number[] = [];
  readonly #identityChangedAt: number[] = [];
  /** `expire` need not look at a slot's track before this time. So it seldom reads a track at all. */
  readonly #dueAt: number[] = [];
  readonly #freeSlots: number[] = [];
  #version = 1;

  /** Stores a track, and returns the one that it replaces. With `keepsObject`, `track` gives that very object back. */
  set(track: Track, now: number, keepsObject = false): Track | undefined {
    const { identity } = track;
    let slot = this.slots.get(identity.id);
    const previous = slot === undefined ? undefined : this.peek(slot);
    if (slot === undefined) this.slots.set(identity.id, (slot = this.#freeSlots.pop() ?? this.objects.length));
    this.reserve(slot + 1);
    writeRow(track, this.rows, slot * ROW);
    this.objects[slot] = keepsObject ? track : undefined;
    this.#dueAt[slot] = Math.min(track.expiresAt, driftsAt(track));
    this.#move(slot, driftsAt(track) < now ? cellAt(...positionAt(track, now)) : cellAt(track.x, track.y));
    if (identity === previous?.identity) return previous;
    this.#identities[slot] = identity;
    this.#identityChangedAt[slot] = this.#version;
    this.grid.markEmergency(slot, emergencyOf(identity) !== undefined);
    return previous;
  }

  delete(id: string): void {
    const slot = this.slots.get(id);
    if (slot === undefined) return;
    this.slots.delete(id);
    this.objects[slot] = this.#identities[slot] = undefined;
    this.#dueAt[slot] = Infinity;
    this.#freeSlots.push(slot);
    this.#move(slot, NO_CELL);
    this.grid.markEmergency(slot, false);
  }

  /** Drops the tracks that have expired, and returns their ids. Those that have drifted move to their present cells. */
  expire(now: number): string[] {
    const ids: string[] = [];
    for (let slot = 0; slot < this.#dueAt.length; slot++) {
      if (this.#dueAt[slot] >= now) continue;
      const track = this.peek(slot);
      if (track.expiresAt < now) ids.push(track.identity.id);
      else {
        const cell = cellAt(...positionAt(track, now));
        if (cell !== this.grid.cellOf(slot)) this.#move(slot, cell);
      }
    }
    for (const id of ids) this.delete(id);
    return ids;
  }

  /** Pages start at the cursor 0. A target that is there all along is on exactly one of them. */
  page(cursor: number, size: number): { tracks: Track[]; next?: number } {
    const tracks: Track[] = [];
    for (; cursor < this.objects.length && tracks.length < size; cursor++)
      if (this.#identities[cursor]) tracks.push(this.peek(cursor));
    return { tracks, next: cursor < this.objects.length ? cursor : undefined };
  }

  /** Returns at most `count` tracks, which are spread over all of them. */
  sample(count: number): Track[] {
    const [tracks, stride] = [[] as Track[], Math.ceil(this.size / count)];
    for (let slot = 0, seen = 0; slot < this.objects.length; slot++)
      if (this.#identities[slot] !== undefined && seen++ % stride === 0) tracks.push(this.peek(slot));
    return tracks;
  }

  /** Returns the changes after a version, of which 0 gives every track. */
  changesSince(version: number): TrackChanges {
    const [changedAt, slots] = [this.#changedAt, [] as number[]];
    for (let slot = 0; slot < changedAt.length; slot++) if (changedAt[slot] > version) slots.push(slot);
    const [cells, rows] = [new Int16Array(slots.length), new Float64Array(slots.length * ROW)];
    const identities: TrackChanges['identities'] = { slots: [], ids: [], json: [], emergencies: [], nameHashes: [] };
    slots.forEach((slot, i) => {
      cells[i] = this.grid.cellOf(slot);
      copyRow(this.rows, slot, rows, i);
      const identity = this.#identityChangedAt[slot] > version && this.#identities[slot];
      if (!identity) return;
      identities.slots.push(slot);
      identities.ids.push(identity.id);
      identities.json.push(JSON.stringify(identity));
      identities.emergencies.push(this.grid.emergencies.has(slot));
      identities.nameHashes.push(nameHash(identity.name), nameHash(identity.registration));
    });
    return { version: this.#version++, slots: Uint32Array.from(slots), cells, rows, identities };
  }

  protected identityIn(slot: number): Track['identity'] {
    return this.#identities[slot] as Track['identity'];
  }

  #move(slot: number, cell: number): void {
    this.grid.move(slot, cell);
    this.#changedAt[slot] = this.#version;
  }
}
