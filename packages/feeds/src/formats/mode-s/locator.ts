import { type LonLat, wrap } from '@datablock/core';
import { type Cpr, fromPair, fromReference } from './cpr.ts';

/** Seconds by which the two messages of a pair may lie apart, as DO-260B has it. */
const PAIR_IN_AIR = 10;
const PAIR_ON_SURFACE = 25;
/** Seconds for which a target's own last fix is a safe reference: at 600 kt it covers half the 45 NM allowed. */
const REFERENCE_LASTS = 120;
/** So many pairs in a row that contradict the reference show that it was wrong. */
const CONTRADICTIONS = 3;
/** Degrees. Rival readings of one message lie at least 1.5 apart. */
const SAME_PLACE = 0.01;
/** Degrees across a cell of coverage. With its neighbours it spans a receiver's range. */
const CELL = 5;

/** Where the input has had traffic. Of the places that a surface message can mean, only one is likely to be there. */
export class Coverage {
  private readonly cells = new Set<number>();

  add([lon, lat]: LonLat): void {
    this.cells.add(cellOf(lon, lat));
  }

  /** The only place that is covered. A worldwide feed may cover several, which settles nothing. */
  choose(places: LonLat[]): LonLat | undefined {
    const around = [-CELL, 0, CELL];
    const covered = places.filter(([lon, lat]) =>
      around.some((east) => around.some((north) => this.cells.has(cellOf(lon + east, lat + north)))),
    );
    return covered.length === 1 ? covered[0] : undefined;
  }
}

const cellOf = (lon: number, lat: number) =>
  Math.floor(lat / CELL) * 1000 + (Math.floor((lon + 540) / CELL) % (360 / CELL));

/** Finds the positions of one target: from a pair of messages at first, and then from each single one. */
export class Locator {
  private readonly halves: ({ cpr: Cpr; time: number } | undefined)[] = [undefined, undefined];
  private last: LonLat | undefined;
  private lastTime = NaN;
  private contradictions = 0;

  /** Gives 'ambiguous' for a sound pair on the surface that nothing settles. */
  locate(cpr: Cpr, time: number, coverage: Coverage): LonLat | 'ambiguous' | undefined {
    const other = this.halves[Number(!cpr.odd)];
    this.halves[Number(cpr.odd)] = { cpr, time };
    const window = cpr.surface ? PAIR_ON_SURFACE : PAIR_IN_AIR;
    const paired = other?.cpr.surface === cpr.surface && Math.abs(time - other.time) <= window;
    const places = paired ? fromPair(cpr, other.cpr) : [];

    let place =
      this.last && Math.abs(time - this.lastTime) <= REFERENCE_LASTS ? fromReference(cpr, this.last) : undefined;
    if (place && places.length > 0) {
      const local = place;
      if (places.some((global) => isSame(global, local))) this.contradictions = 0;
      else if (++this.contradictions < CONTRADICTIONS) return undefined;
      else place = this.last = undefined;
    }
    if (!place) {
      if (places.length === 0) return undefined;
      place = cpr.surface ? coverage.choose(places) : places[0];
      if (!place) return 'ambiguous';
      this.contradictions = 0;
    }
    coverage.add(place);
    this.lastTime = time;
    return (this.last = place);
  }
}

const isSame = (a: LonLat, b: LonLat) => Math.abs(wrap(a[0] - b[0], 360)) + Math.abs(a[1] - b[1]) < SAME_PLACE;
