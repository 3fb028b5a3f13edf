import { type PlannedTarget, type Sighting, sightTargets, TOWER_RANGE_M } from '@datablock/core';
import type { MapAirport } from '../map-data/index.ts';
import type { RenderState, Tower } from '../store/types.ts';
import { airportsFrom, type NearAirport } from './airports.ts';

/** Altitudes arrive in steps, which are smoothed over about this many seconds. */
const ALTITUDE_EASE_S = 0.8;
/** An airport nearer than this is the tower's own, and gets no mark on the horizon. */
const OWN_AIRPORT_M = 3000;

export class VisibleTargets {
  /** These are the airports within the tower's range, large ones first. */
  airports: NearAirport[] = [];
  readonly #altitudes = new WeakMap<PlannedTarget, number>();
  #airportsKey = '';
  #groundElevation = 0;
  #renderState: RenderState | undefined;
  #receivedAt = 0;
  #updatedAt = 0;

  /** Returns the sightings for a new frame. `seconds` is any monotonic clock. */
  update(
    renderState: RenderState,
    tower: Tower,
    airports: MapAirport[],
    seconds: number,
  ): { time: number; sightings: Sighting[] } {
    this.#findAirports(tower, airports);
    // Time runs on between render states, because a near target moves far more here than on the map.
    if (renderState !== this.#renderState) [this.#renderState, this.#receivedAt] = [renderState, seconds];
    const { frame, plan } = renderState;
    const time = Math.min(frame.time + seconds - this.#receivedAt, plan.current?.validUntil ?? 0);
    const lag = Math.exp((this.#updatedAt - seconds) / ALTITUDE_EASE_S);
    this.#updatedAt = seconds;

    const observer = { ...tower, elevation: tower.elevation ?? this.#groundElevation };
    const sightings = sightTargets(plan.targets.values(), time, observer, (target) => {
      const { altitude } = target.state;
      if (altitude === undefined) return undefined;
      const eased = altitude + lag * ((this.#altitudes.get(target) ?? altitude) - altitude);
      this.#altitudes.set(target, eased);
      return eased;
    });
    return { time, sightings };
  }

  #findAirports({ lon, lat }: Tower, airports: MapAirport[]): void {
    const key = [lon, lat, airports.length].join();
    if (key === this.#airportsKey) return;
    this.#airportsKey = key;
    const near = airportsFrom(airports, [lon, lat]).filter(({ range }) => range < TOWER_RANGE_M);
    this.#groundElevation = near.at(0)?.airport.elevation ?? 0;
    this.airports = near
      .filter(({ range }) => range > OWN_AIRPORT_M)
      .sort((a, b) => Number(b.airport.large) - Number(a.airport.large));
  }
}
