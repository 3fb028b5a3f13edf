import { GridIndex } from '../geometry/grid-index.ts';
import { clamp, metresPerUnit } from '../geometry/mercator.ts';
import { type Area, emergencyOf, type Track } from './track.ts';

/** The grid has this many cells along each side of the world. */
const CELLS = 64;
/** A track is indexed at its last fix, so a query is widened by the metres that dead reckoning may add. */
const MAX_DRIFT_M = 100_000;
/** Every query includes this cell outside the world, which holds emergencies and the tracks that may drift further. */
const EVERYWHERE = -CELLS;

const rowOf = (y: number) => clamp(Math.floor(y * CELLS), 0, CELLS - 1);
const wrapColumn = (column: number) => column - CELLS * Math.floor(column / CELLS);
const boxOf = (cell: number) => ({ left: wrapColumn(cell), top: Math.floor(cell / CELLS), w: 0, h: 0 });

function cellOf({ identity, x, y, vx, vy, time, oldAt }: Track): number {
  const drift = (Math.abs(vx) + Math.abs(vy)) * (oldAt - time) * metresPerUnit(y);
  if (drift > MAX_DRIFT_M || emergencyOf(identity)) return EVERYWHERE;
  return rowOf(y) * CELLS + wrapColumn(Math.floor(x * CELLS));
}

/** The index finds tracks by id and by area, so that a view of one region need not visit the whole world's tracks. */
export class TrackIndex {
  readonly #byId = new Map<string, { track: Track; cell: number }>();
  readonly #grid = new GridIndex<{ track: Track }>(1);

  get size(): number {
    return this.#byId.size;
  }

  get(id: string): Track | undefined {
    return this.#byId.get(id)?.track;
  }

  /** Stores a track, and returns the one that it replaces. */
  set(track: Track): Track | undefined {
    const cell = cellOf(track);
    let entry = this.#byId.get(track.identity.id);
    const previous = entry?.track;
    if (entry?.cell !== cell) {
      if (entry) this.#grid.remove(boxOf(entry.cell), entry);
      this.#byId.set(track.identity.id, (entry = { track, cell }));
      this.#grid.add(boxOf(cell), entry);
    }
    entry.track = track;
    return previous;
  }

  delete(id: string): void {
    const entry = this.#byId.get(id);
    if (entry) this.#grid.remove(boxOf(entry.cell), entry);
    this.#byId.delete(id);
  }

  /** Drops the tracks that have expired, and returns their ids. */
  expire(now: number): string[] {
    const ids: string[] = [];
    for (const { track } of this.#byId.values()) if (track.expiresAt < now) ids.push(track.identity.id);
    for (const id of ids) this.delete(id);
    return ids;
  }

  tracks(area?: Area): Track[] {
    const found: Track[] = [];
    for (const entries of area ? this.#entriesAround(area) : [this.#byId.values()])
      for (const { track } of entries) found.push(track);
    return found;
  }

  *#entriesAround({ x, y, halfWidth, halfHeight }: Area) {
    yield this.#grid.query(boxOf(EVERYWHERE));
    // Mercator stretches a metre towards the poles, so the margin is measured at the area's poleward edge.
    const margin = MAX_DRIFT_M / metresPerUnit(Math.min(0.5 + Math.abs(y - 0.5) + halfHeight + 0.05, 1));
    const first = Math.floor((x - halfWidth - margin) * CELLS);
    const [left, w] = [wrapColumn(first), Math.min(Math.floor((x + halfWidth + margin) * CELLS) - first, CELLS - 1)];
    for (let top = rowOf(y - halfHeight - margin); top <= rowOf(y + halfHeight + margin); top++) {
      yield this.#grid.query({ left, top, w, h: 0 });
      if (left + w >= CELLS) yield this.#grid.query({ left: 0, top, w: left + w - CELLS, h: 0 });
    }
  }
}
