import { type Format, withEnd } from '../decoder/format.ts';
import { isJsonObject, jsonList, type JsonObject, JsonSplitter, looksLikeJson } from '../input/json.ts';
import { cellNumber, cellText } from '../values/cells.ts';
import { MIN_EPOCH_S } from '../values/time.ts';
import { GeometryCollector, type TrackPoint } from './geometry-collector.ts';

const PATH = /"(path|segments)"\s*:\s*\[\s*\[\s*"?(-?\d{1,3}\D|[a-zA-Z])|"timestamps"\s*:\s*\[[^\]]*\]\s*,[^{}]*"path"/;
const WAYPOINTS = /"waypoints"\s*:\s*\[\s*\{(?=[^{}]*"coordinates")[^{}]*"timestamp"/;

/** This format reads the data of deck.gl's TripsLayer, in the three shapes that its examples have used. */
export const trips: Format = {
  name: 'trips',
  // A record that has a latitude of its own is a row of a table, whatever path it also has.
  recognises: ({ text }) => looksLikeJson(text) && (PATH.test(text) || WAYPOINTS.test(text)) && !/"lat\w*"/i.test(text),
  decodeText(context) {
    const geometries = new GeometryCollector(context);
    function add(trip: JsonObject, line: number) {
      const points = pointsOf(trip, line);
      if (!points) {
        const inner = Object.values(trip).flat().filter(isJsonObject);
        return inner.length > 0 ? inner.forEach((one) => add(one, line)) : context.skip('a trip has no path', line);
      }
      if (cellNumber(points.at(0)?.time) < MIN_EPOCH_S) context.markUndated();
      geometries.addLine({ id: cellText(trip.id), name: cellText(trip.name) }, points);
    }
    return withEnd(new JsonSplitter(context, add), () => geometries.end());
  },
};

function pointsOf({ path, timestamps, segments, waypoints }: JsonObject, line: number): TrackPoint[] | undefined {
  function point(coordinates: unknown, time: unknown): TrackPoint {
    const [lon = NaN, lat = NaN, altitude] = jsonList(coordinates).map((value) => cellNumber(value));
    return { lat, lon, altitude, time, line };
  }
  if (Array.isArray(path)) return path.map((coordinates, i) => point(coordinates, jsonList(timestamps)[i]));
  if (Array.isArray(segments)) return segments.map(jsonList).map(([lon, lat, time]) => point([lon, lat], time));
  if (!Array.isArray(waypoints)) return undefined;
  return waypoints.filter(isJsonObject).map(({ coordinates, timestamp }) => point(coordinates, timestamp));
}
