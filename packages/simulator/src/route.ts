/** Plans a flight's ground track from one runway to another. Distances are in metres. */
import { destination, type LonLat, rangeAndBearing, wrap } from '@datablock/core';
import type { SimAirport } from './airports.ts';
import { type Random, uniform } from './random.ts';
import { groundTrack, type GroundTrack, type Waypoint } from './trajectory.ts';

/** The take-off roll starts, and the landing roll ends, this far along the runway from the airport's position. */
const LINE_UP = -1200;
const ROLL_OUT = 600;
/** An aircraft follows the runway's centreline for this far after take-off, and before landing. */
const CLIMB_OUT = 11_000;
const FINAL = 20_000;
/** A crosswind or base leg of this length splits any turn of more than a right angle. */
const SIDE_LEG = 11_000;
/** The airway starts and ends at terminal gates. They lie to its right, which parts departures from arrivals. */
const GATE_RANGE = 50_000;
const GATE_OFFSET_DEGREES = 15;
/** Waypoints on the way are about this far apart, and up to this far off the direct line. */
const LEG = 170_000;
const DOGLEG = 20_000;
/** These turn radii need at most about 30 degrees of bank, near an airport and at cruising speed. */
const TERMINAL_RADIUS = 4000;
const EN_ROUTE_RADIUS = 14_000;
/** A hold has right turns and legs of about a minute, and lies this far before the gate. */
const HOLD_LEG = 7500;
const HOLD_TO_GATE = 12_000;

interface FlightRoute {
  track: GroundTrack;
  /** The hold starts and ends at these distances along the track. */
  hold?: { from: number; to: number };
}

const terminal = (position: LonLat): Waypoint => ({ position, radius: TERMINAL_RADIUS });
const enRoute = (position: LonLat): Waypoint => ({ position, radius: EN_ROUTE_RADIUS });
const alongRunway = (airport: SimAirport, distance: number) => destination(airport.position, airport.runway, distance);

function gate(airport: SimAirport, other: SimAirport, offset: number): LonLat {
  return destination(airport.position, rangeAndBearing(airport.position, other.position).bearing + offset, GATE_RANGE);
}

/** Returns the turns between the runway's centreline and a gate, from the airport outwards. */
function circuit(airport: SimAirport, straight: number, gate: LonLat): Waypoint[] {
  const first = alongRunway(airport, straight);
  const outwards = airport.runway + (straight < 0 ? 180 : 0);
  const turn = wrap(rangeAndBearing(first, gate).bearing - outwards, 360);
  const side = Math.abs(turn) > 90 ? [destination(first, outwards + 90 * Math.sign(turn), SIDE_LEG)] : [];
  return [first, ...side].map(terminal);
}

function airway(from: LonLat, to: LonLat, random: Random): LonLat[] {
  const { range, bearing } = rangeAndBearing(from, to);
  const legs = Math.max(Math.round(range / LEG), 1);
  const waypoints = Array.from({ length: legs - 1 }, (_, i) =>
    destination(destination(from, bearing, (range * (i + 1)) / legs), bearing + 90, uniform(random, -DOGLEG, DOGLEG)),
  );
  return [from, ...waypoints];
}

/** Returns the corners of a rectangle which, once rounded, is a holding pattern on the leg into the gate. */
function racetrack(before: LonLat, gate: LonLat, laps: number): Waypoint[] {
  const back = rangeAndBearing(gate, before).bearing;
  const width = 2 * TERMINAL_RADIUS;
  const near = destination(gate, back, HOLD_TO_GATE);
  const far = destination(near, back, HOLD_LEG + width);
  const lap = [near, destination(near, back - 90, width), destination(far, back - 90, width), far].map(terminal);
  return Array.from({ length: laps }, () => lap).flat();
}

export function planRoute(from: SimAirport, to: SimAirport, holdLaps: number, random: Random): FlightRoute {
  const [exit, entry] = [gate(from, to, GATE_OFFSET_DEGREES), gate(to, from, -GATE_OFFSET_DEGREES)];
  const cruise = airway(exit, entry, random);
  const outbound = [terminal(alongRunway(from, LINE_UP)), ...circuit(from, CLIMB_OUT, exit), ...cruise.map(enRoute)];
  const holding = racetrack(cruise[cruise.length - 1], entry, holdLaps);
  const inbound = [enRoute(entry), ...circuit(to, -FINAL, entry).reverse(), terminal(alongRunway(to, ROLL_OUT))];
  const track = groundTrack([...outbound, ...holding, ...inbound]);
  if (holdLaps === 0) return { track };
  const turnEnds = track.turnEnds.slice(outbound.length, -inbound.length);
  return { track, hold: { from: turnEnds[0] - HOLD_LEG - 2 * TERMINAL_RADIUS, to: turnEnds[turnEnds.length - 1] } };
}
