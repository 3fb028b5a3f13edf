import type { Motion } from '@datablock/core';
import type { Format } from '../decoder/format.ts';
import { jsonList, jsonNumber, jsonObject, type JsonObject, JsonSplitter, looksLikeJson } from '../input/json.ts';
import { cellText } from '../values/cells.ts';
import { parseTimestamp } from '../values/time.ts';
import { decoderCache } from './radio/cache.ts';

/** These arrays hold years of records, so they are streamed. */
const ARRAYS = /"(locations|timelineObjects|semanticSegments|rawSignals|timelineEdits)"\s*:\s*$/;
const SIGNATURE =
  /"locations"\s*:\s*\[[^]{0,2000}"latitudeE7"|"(timelineObjects|semanticSegments|rawSignals|timelineEdits)"\s*:\s*\[|"(point|placeLocation|start)"\s*:\s*"geo:/;

type Visit = [place: unknown, time: number, motion?: Motion];

/** This format reads Google's location history: Takeout's files, and the Timeline that Android or iOS exports. */
export const google: Format = {
  name: 'google',
  recognises: ({ text }) => looksLikeJson(text) && SIGNATURE.test(text),
  decodeText(context) {
    // One account's records may come from several phones, which need not be in the same place.
    const devices = decoderCache<string, string>();
    function add(record: JsonObject, line: number) {
      for (const [place, time, motion] of visitsOf(record)) {
        const position = positionOf(place);
        if (!position) continue;
        const device = cellText(record.deviceTag);
        const id = devices.get(device) ?? context.uniqueId();
        devices.set(device, id);
        context.report({ id, time, ...position, ...motion }, line);
      }
    }
    return new JsonSplitter(context, add, { key: ARRAYS, opened() {} });
  },
};

function visitsOf(record: JsonObject): Visit[] {
  if ('latitudeE7' in record) return [[record, timeOf(record, 'timestamp'), motionOf(record)]];
  const signal = jsonObject(record.position ?? jsonObject(jsonObject(record.rawSignal).signal).position);
  if ('timestamp' in signal) return [[signal.LatLng ?? signal.point, timeOf(signal, 'timestamp'), motionOf(signal)]];

  // A segment is a stay at one place, a journey between two, or a path.
  const segment = jsonObject(record.placeVisit ?? record.activitySegment ?? record);
  const duration = jsonObject(segment.duration);
  const start = timeOf(duration, 'startTimestamp') || timeOf(segment, 'startTime');
  const end = timeOf(duration, 'endTimestamp') || timeOf(segment, 'endTime');
  const route = jsonList(jsonObject(segment.waypointPath).waypoints);
  const journey = jsonObject(segment.activity);
  const path = jsonList(segment.timelinePath ?? jsonObject(segment.simplifiedRawPath).points).map(jsonObject);
  // A stay's place is Google's guess at an address, which may be kilometres off, so the phone's own fixes come first.
  const guess = segment.location ?? jsonObject(jsonObject(segment.visit).topCandidate).placeLocation;
  const stay = path.length > 0 ? undefined : guess;
  return [
    [[stay, segment.startLocation, journey.start, route.at(0)].find(positionOf), start],
    ...path.map((step): Visit => {
      const offset = 60 * jsonNumber(step.durationMinutesOffsetFromStartTime);
      return [step.point ?? step, timeOf(step, 'time') || timeOf(step, 'timestamp') || start + offset];
    }),
    [[stay, segment.endLocation, journey.end, route.at(-1)].find(positionOf), end],
  ];
}

/** Until 2022, each time was a count of milliseconds, under a key that ends in `Ms`. */
const timeOf = (object: JsonObject, key: string) => parseTimestamp(object[key] ?? object[`${key}Ms`], 'dmy');

const motionOf = (fix: JsonObject): Motion => ({
  altitude: jsonNumber(fix.altitude ?? fix.altitudeMeters),
  speed: jsonNumber(fix.velocity ?? fix.speedMetersPerSecond),
  course: jsonNumber(fix.heading),
});

/** A place is `48.1°, 11.2°`, `geo:48.1,11.2`, or an object with such a text or with degrees times ten million. */
function positionOf(place: unknown): { lat: number; lon: number } | undefined {
  const { latLng, latitudeE7, longitudeE7, latE7 = latitudeE7, lngE7 = longitudeE7 } = jsonObject(place);
  if (latE7 !== undefined) return { lat: fromE7(latE7), lon: fromE7(lngE7) };
  const text = cellText(latLng ?? place).replace(/^geo:|°/g, '');
  if (!text) return undefined;
  const [lat, lon = NaN] = text.split(',').map(jsonNumber);
  return { lat, lon };
}

/** Some exports wrote negative coordinates as unsigned 32-bit numbers. */
function fromE7(value: unknown): number {
  const scaled = jsonNumber(value);
  return (scaled >= 2 ** 31 ? scaled - 2 ** 32 : scaled) / 1e7;
}
