/**
 * Between reports a track is kept as a row of numbers, which is overwritten in place. An object for each report would
 * live just long enough to burden the garbage collector, and is slow to post to another thread.
 */
import type { Motion } from './report.ts';
import type { Track } from './track.ts';

/** A row has this many numbers, with NaN for what is unknown. It has neither the identity nor a known future. */
export const ROW = 19;

type Rows = Float64Array | number[];

export function writeRow(track: Track, rows: Rows, at: number): void {
  const { motion } = track;
  rows[at] = motion.altitude ?? NaN;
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
  rows[++at] = track.expiresAt;
  rows[at + 1] = track.outliersSince ?? NaN;
}

const known = (value: number) => (Number.isNaN(value) ? undefined : value);

/** The fields are read in the order in which `writeRow` has put them. */
export function readRow(identity: Track['identity'], rows: Rows, at: number): Track {
  return {
    identity,
    motion: {
      altitude: known(rows[at]),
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
    expiresAt: rows[++at],
    outliersSince: known(rows[at + 1]),
  };
}

export function copyRow(from: Float64Array, fromRow: number, to: Float64Array, toRow: number): void {
  for (let field = 0; field < ROW; field++) to[toRow * ROW + field] = from[fromRow * ROW + field];
}
