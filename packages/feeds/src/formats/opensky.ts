import type { Report } from '@datablock/core';
import type { Format } from '../decoder/format.ts';
import { jsonList, jsonNumber, JsonSplitter, jsonString, looksLikeJson } from '../input/json.ts';
import { USUAL_ACCURACY } from '../values/accuracy.ts';
import { categoryLookup } from './radio/aviation.ts';

const MLAT_SOURCE = 2;
const categoryOf = categoryLookup('- - A1 A2 A3 A4 A5 A6 A7 B1 B2 B3 B4 - B6 B7 C1 C2 C3 C4 C5');

/** This format reads the state vectors of OpenSky's REST API, from one response or several concatenated ones. */
export const opensky: Format = {
  name: 'opensky',
  recognises: ({ text }) => looksLikeJson(text) && /"states"\s*:\s*(null|\[\s*(\]|\[\s*"[\da-f]{6}"))/i.test(text),
  decodeText: (context) =>
    new JsonSplitter(context, ({ time, states }, line) => {
      if (typeof time === 'number') context.setSenderClock(time);
      if (states === null) return;
      if (!Array.isArray(states)) return context.skip('the states are not a list', line);
      for (const state of states) {
        if (Array.isArray(state)) context.report(readState(state, time), line);
        else context.skip('a state is not a list', line);
      }
    }),
};

/** OpenSky's `/tracks` gives one flight, each of whose waypoints is a list that starts with its time. */
export const openskyTrack: Format = {
  name: 'opensky',
  recognises: ({ text }) =>
    looksLikeJson(text) && /"path"\s*:\s*\[\s*(\]|\[\s*\d{9})/.test(text) && /"icao24"/.test(text),
  decodeText: (context) =>
    // The documentation spells the callsign's key with three l's, and the service with two.
    new JsonSplitter(context, ({ icao24, calllsign, callsign = calllsign, path }, line) => {
      if (!Array.isArray(path)) return context.skip('the path is not a list', line);
      for (const [time, lat, lon, altitude, course, onGround] of path.map(jsonList)) {
        context.report(
          readState([icao24, callsign, null, time, time, lon, lat, altitude, onGround, null, course]),
          line,
        );
      }
    }),
};

function readState(state: unknown[], responseTime?: unknown): Report {
  const [address, callsign, , timePosition, lastContact, lon, lat, barometric, onGround, speed, course, climb] = state;
  const [geometric, squawk, , positionSource, category] = state.slice(13);
  const positioned = (lat ?? lon ?? null) !== null;
  return {
    id: jsonString(address)?.toLowerCase() ?? '',
    time: jsonNumber((positioned ? timePosition : undefined) ?? lastContact ?? responseTime),
    lat: positioned ? jsonNumber(lat) : undefined,
    lon: positioned ? jsonNumber(lon) : undefined,
    kind: 'aircraft',
    name: jsonString(callsign),
    squawk: jsonString(squawk),
    category: categoryOf(jsonNumber(category)),
    onGround: typeof onGround === 'boolean' ? onGround : undefined,
    altitude: jsonNumber(barometric ?? geometric),
    verticalRate: jsonNumber(climb),
    speed: jsonNumber(speed),
    course: jsonNumber(course),
    accuracy: positionSource === MLAT_SOURCE ? USUAL_ACCURACY.groundDerived : undefined,
    snapshot: true,
  };
}
