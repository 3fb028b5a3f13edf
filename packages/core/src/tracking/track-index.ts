import { clamp } from '../geometry/mercator.ts';
import { positionAt } from './prediction.ts';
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

/** A table finds tracks by id and by area, so that a view of one region need not visit the whole world's tracks. */
export abstract class TrackTable {
  readonly grid = new SlotGrid();
  protected readonly slots = new Map<string, number>();

  protected abstract trackIn(slot: number): Track;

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
}

/** The index holds a tracker's tracks. It notes the version at which each slot changed, so that replicas can follow. */
export class TrackIndex extends TrackTable {
  readonly bySlot: (Track | undefined)[] = [];
  readonly changedAt: number[] = [];
  readonly identityChangedAt: number[] = [];
  /** Whoever reads the changes raises the version. */
  version = 1;
  /** `expire` need not look at a slot's track before this time. So it seldom reads a track at all. */
  readonly #dueAt: number[] = [];
  readonly #freeSlots: number[] = [];

  protected trackIn(slot: number): Track {
    return this.bySlot[slot] as Track;
  }

  /** Stores a track, and returns the one that it replaces. */
  set(track: Track, now: number): Track | undefined {
    const { identity } = track;
    let slot = this.slots.get(identity.id);
    if (slot === undefined) this.slots.set(identity.id, (slot = this.#freeSlots.pop() ?? this.bySlot.length));
    const previous = this.bySlot[slot];
    this.bySlot[slot] = track;
    this.#dueAt[slot] = Math.min(track.expiresAt, driftsAt(track));
    this.#move(slot, driftsAt(track) < now ? cellAt(...positionAt(track, now)) : cellAt(track.x, track.y));
    if (identity === previous?.identity) return previous;
    this.identityChangedAt[slot] = this.version;
    this.grid.markEmergency(slot, emergencyOf(identity) !== undefined);
    return previous;
  }

  delete(id: string): void {
    const slot = this.slots.get(id);
    if (slot === undefined) return;
    this.slots.delete(id);
    this.bySlot[slot] = undefined;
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
      const track = this.trackIn(slot);
      if (track.expiresAt < now) ids.push(track.identity.id);
      else {
        const cell = cellAt(...positionAt(track, now));
        if (cell !== this.grid.cellOf(slot)) this.#move(slot, cell);
      }
    }
    for (const id of ids) this.delete(id);
    return ids;
  }

  #move(slot: number, cell: number): void {
    this.grid.move(slot, cell);
    this.changedAt[slot] = this.version;
  }
}
