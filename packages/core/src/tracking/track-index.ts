import { clamp, metresPerUnit } from '../geometry/mercator.ts';
import { type Area, emergencyOf, type Track } from './track.ts';

/** Cells along each side of the world. */
const CELLS = 64;
/** Metres that a target may get from its last fix before it is dropped. One that may get further is in no cell. */
const DRIFT_M = 100_000;
const EVERYWHERE = -1;

function cellOf({ identity, x, y, vx, vy, time, expiresAt }: Track): number {
  const drift = (Math.abs(vx) + Math.abs(vy)) * (expiresAt - time) * metresPerUnit(y);
  if (drift > DRIFT_M || emergencyOf(identity)) return EVERYWHERE;
  return rowOf(y) * CELLS + columnOf(Math.floor(x * CELLS));
}

const rowOf = (y: number) => clamp(Math.floor(y * CELLS), 0, CELLS - 1);
const columnOf = (column: number) => ((column % CELLS) + CELLS) % CELLS;

/** Tracks by id and by place, so that the viewer of a region does not visit the whole world at every step. */
export class TrackIndex {
  readonly #byId = new Map<string, { track: Track; cell: number }>();
  readonly #cells = new Map<number, Set<{ track: Track }>>();

  get size(): number {
    return this.#byId.size;
  }

  get(id: string): Track | undefined {
    return this.#byId.get(id)?.track;
  }

  /** Returns the track that it replaces. */
  set(track: Track): Track | undefined {
    const cell = cellOf(track);
    const known = this.#byId.get(track.identity.id);
    const before = known?.track;
    if (known) known.track = track;
    if (known?.cell === cell) return before;
    const entry = known ?? { track, cell };
    if (known) this.#cells.get(known.cell)?.delete(known);
    else this.#byId.set(track.identity.id, entry);
    entry.cell = cell;
    this.#cells.set(cell, (this.#cells.get(cell) ?? new Set()).add(entry));
    return before;
  }

  /** Returns the ids of the tracks that it drops. */
  expire(now: number): string[] {
    const ids: string[] = [];
    for (const entry of this.#byId.values()) {
      if (entry.track.expiresAt >= now) continue;
      ids.push(entry.track.identity.id);
      this.#byId.delete(entry.track.identity.id);
      this.#cells.get(entry.cell)?.delete(entry);
    }
    return ids;
  }

  tracks(area?: Area): Track[] {
    const found: Track[] = [];
    for (const entries of area ? this.#cellsAround(area) : [this.#byId.values()])
      for (const { track } of entries ?? []) found.push(track);
    return found;
  }

  *#cellsAround({ x, y, halfWidth, halfHeight }: Area) {
    yield this.#cells.get(EVERYWHERE);
    // A metre is more of the map towards the poles.
    const margin = DRIFT_M / metresPerUnit(Math.min(0.5 + Math.abs(y - 0.5) + halfHeight + 0.05, 1));
    const first = Math.floor((x - halfWidth - margin) * CELLS);
    const last = Math.min(Math.floor((x + halfWidth + margin) * CELLS), first + CELLS - 1);
    for (let row = rowOf(y - halfHeight - margin); row <= rowOf(y + halfHeight + margin); row++)
      for (let column = first; column <= last; column++) yield this.#cells.get(row * CELLS + columnOf(column));
  }
}
