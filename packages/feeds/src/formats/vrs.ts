import { FOOT, FOOT_PER_MINUTE, KNOT, type Report } from '@datablock/core';
import type { Format } from '../decoder/format.ts';
import { jsonList, jsonNumber, jsonObject, type JsonObject, JsonSplitter, jsonString } from '../input/json.ts';
import { cellText } from '../values/cells.ts';
import { fromEpoch } from '../values/time.ts';
import { decoderCache } from './radio/cache.ts';

/** This format reads Virtual Radar Server's `AircraftList.json`, and the stream of such lists that it rebroadcasts. */
export const vrs: Format = {
  name: 'vrs',
  recognises: ({ text }) => /[{,]\s*"acList"\s*:\s*\[/.test(text),
  decodeText(context) {
    // A stream sends only the values that have changed, so one coordinate may come without the other.
    const positions = decoderCache<string, { lat?: number; lon?: number }>();
    return new JsonSplitter(context, ({ acList, stm }, line) => {
      if (!Array.isArray(acList)) return context.skip('the aircraft are not a list', line);
      const stated = fromEpoch(jsonNumber(stm));
      if (stated) context.setSenderClock(stated);
      const reports = acList.map((entry) => readAircraft(jsonObject(entry)));
      const listTime = stated || context.now?.() || reports.reduce((last, { time }) => (time > last ? time : last), 0);
      for (const report of reports) {
        if (listTime === 0) context.markUndated();
        report.time ||= listTime;
        if (report.lat !== undefined || report.lon !== undefined) {
          const last = positions.get(report.id);
          positions.set(report.id, { lat: (report.lat ??= last?.lat), lon: (report.lon ??= last?.lon) });
        }
        context.report(report, line);
      }
    });
  },
};

function readAircraft(entry: JsonObject): Report {
  // A short trail repeats a latitude, a longitude and a time. With a trail type, each point has a fourth value.
  const [trailLat, trailLon, trailTime] = entry.Lat ? [] : jsonList(entry.Cos).slice(entry.TT ? -4 : -3);
  const [lat, lon] = [entry.Lat ?? trailLat, entry.Long ?? trailLon].map((value) =>
    value === undefined || value === null ? undefined : jsonNumber(value),
  );
  const airport = (text: unknown) => jsonString(text)?.split(' ', 1)[0];
  return {
    id: jsonString(entry.Icao)?.toLowerCase() ?? cellText(entry.Id),
    time: fromEpoch(jsonNumber(trailTime ?? entry.PosTime)),
    lat,
    lon,
    kind: 'aircraft',
    name: jsonString(entry.Call),
    registration: jsonString(entry.Reg),
    type: jsonString(entry.Type),
    origin: airport(entry.From),
    destination: airport(entry.To),
    squawk: cellText(entry.Sqk),
    onGround: typeof entry.Gnd === 'boolean' ? entry.Gnd : undefined,
    altitude: jsonNumber(entry.Alt ?? entry.GAlt) * FOOT,
    selectedAltitude: jsonNumber(entry.TAlt) * FOOT,
    verticalRate: jsonNumber(entry.Vsi) * FOOT_PER_MINUTE,
    // Speed types 2 and 3 are airspeeds.
    speed: jsonNumber(entry.SpdTyp) > 1 ? undefined : jsonNumber(entry.Spd) * KNOT,
    [entry.TrkH === true ? 'heading' : 'course']: jsonNumber(entry.Trak),
  };
}
