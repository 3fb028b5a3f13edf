import { FOOT, KNOT, type Report } from '@datablock/core';
import type { Format } from '../decoder/format.ts';
import { jsonNumber, jsonObject, type JsonObject, JsonSplitter, jsonString, looksLikeJson } from '../input/json.ts';
import { parseTimestamp } from '../values/time.ts';

/** The feed has no ground flag, so an aircraft that is slower than this counts as on the ground. */
const MAX_TAXI_KT = 40;

/** This format reads version 3 of the data feed of VATSIM, a network of flight simulators. */
export const vatsim: Format = {
  name: 'vatsim',
  recognises: ({ text }) =>
    looksLikeJson(text) &&
    /"update_timestamp"\s*:|"pilots"\s*:\s*\[\s*\{(?=[^{}]*"cid")/.test(text) &&
    /"(pilots|connected_clients)"\s*:/.test(text),
  decodeText: (context) =>
    new JsonSplitter(context, ({ general, pilots }, line) => {
      const updated = parseTimestamp(jsonObject(general).update_timestamp, 'dmy');
      if (updated) context.setSenderClock(updated);
      if (!Array.isArray(pilots)) return context.skip('the pilots are not a list', line);
      for (const pilot of pilots) context.report(readFlight(jsonObject(pilot), updated), line);
    }),
};

/** A pilot's name, member number and remarks are personal, and are never read. The callsign is the id. */
function readFlight(pilot: JsonObject, updated: number): Report {
  const plan = jsonObject(pilot.flight_plan);
  const callsign = jsonString(pilot.callsign) ?? '';
  const knots = jsonNumber(pilot.groundspeed);
  return {
    id: callsign,
    time: parseTimestamp(pilot.last_updated, 'dmy') || updated,
    lat: jsonNumber(pilot.latitude),
    lon: jsonNumber(pilot.longitude),
    kind: 'aircraft',
    simulated: true,
    name: callsign,
    type: jsonString(plan.aircraft_short),
    origin: jsonString(plan.departure),
    destination: jsonString(plan.arrival),
    squawk: jsonString(pilot.transponder),
    onGround: knots < MAX_TAXI_KT,
    altitude: jsonNumber(pilot.altitude) * FOOT,
    speed: knots * KNOT,
    heading: jsonNumber(pilot.heading),
  };
}
