import { type LonLat, wrap } from '@datablock/core';
import { type Cpr, fromPair, fromReference } from './cpr.ts';

/** DO-260B allows the even and the odd message of a pair to be this many seconds apart. */
const PAIR_IN_AIR = 10;
const PAIR_ON_SURFACE = 25;
/** A target's last fix stays a safe reference for this long, since at 600 kt it flies half of the 45 NM allowed. */
const REFERENCE_LASTS = 120;
/** The reference is dropped after this many consecutive global decodes disagree with the local one. */
const CONTRADICTIONS = 3;
/** The candidate positions of one message are at least 1.5 degrees apart, so closer ones are the same. */
const SAME_PLACE = 0.01;
/** A coverage cell and its neighbours together span a receiver's range. */
const CELL = 5;

/** Coverage records where the input has had traffic, which usually leaves only one candidate for a surface position. */
export class Coverage {
  private readonly cells = new Set<number>();

  add([lon, lat]: LonLat): void {
    this.cells.add(cellOf(lon, lat));
  }

  /** The result is undefined unless exactly one candidate is covered. A worldwide feed may cover several. */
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

/** A CPR decoder finds one target's first position by global decoding, and the later ones by local decoding. */
export class Locator {
  private readonly halves: ({ cpr: Cpr; time: number } | undefined)[] = [undefined, undefined];
  private last: LonLat | undefined;
  private lastTime = NaN;
  private contradictions = 0;

  /** The result is 'ambiguous' for a valid surface pair whose candidates the coverage cannot choose between. */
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
