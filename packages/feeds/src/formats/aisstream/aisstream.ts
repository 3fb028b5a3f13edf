import { KNOT, type Report } from '@datablock/core';
import { shipTypeInWords } from '../../ais-words.ts';
import type { Format } from '../../format.ts';
import { isObject, JsonSplitter, numberOf, stringOf, type JsonObject } from '../../input/json.ts';
import { parseTime } from '../../table/time.ts';
import { mmsiId, setPosition, setStatus } from '../ais/payload.ts';
import { Merger } from '../radio/merger.ts';

const VESSEL_MESSAGES = [
  'PositionReport',
  'StandardClassBPositionReport',
  'ExtendedClassBPositionReport',
  'LongRangeAisBroadcastMessage',
  'ShipStaticData',
  'StaticDataReport',
];

/** This format reads the JSON messages of aisstream.io, live or saved. */
export const aisstream: Format = {
  name: 'aisstream',
  recognises: ({ text }) => /"Message"\s*:\s*\{\s*"[A-Z]\w+"\s*:\s*\{/.test(text) && /"UserID"\s*:/.test(text),
  decodeText(context) {
    const merger = new Merger(context);
    return new JsonSplitter(context, (object, line) => {
      const type = Object.keys(objectOf(object.Message)).at(0);
      if (!type) return context.skip('not an aisstream message', line);
      if (!VESSEL_MESSAGES.includes(type)) return;
      const body = objectOf(objectOf(object.Message)[type]);
      const meta = objectOf(object.MetaData ?? object.Metadata);
      const mmsi = numberOf(body.UserID ?? meta.MMSI);
      if (!Number.isInteger(mmsi)) return context.skip('no MMSI', line);
      const time = parseTime(stringOf(meta.time_utc) ?? '', 'dmy') || (context.now?.() ?? NaN);
      const report = readBody(body, { id: mmsiId(mmsi), time, kind: 'vessel', name: textOf(meta.ShipName) });
      // A long-range message codes an unknown speed as 63 knots.
      if (type === 'LongRangeAisBroadcastMessage' && body.Sog === 63) report.speed = undefined;
      merger.add(report, line);
    });
  },
};

const objectOf = (value: unknown) => (isObject(value) ? value : {});
const validPart = (value: unknown) => (objectOf(value).Valid ? objectOf(value) : {});
const textOf = (value: unknown) => stringOf(value)?.split('@', 1)[0].trim() || undefined;

/** The position in a message's metadata is only the last known one, so only the body's position counts as a fix. */
function readBody(body: JsonObject, report: Report): Report {
  const [a, b] = [validPart(body.ReportA), validPart(body.ReportB)];
  report.name = textOf(body.Name ?? a.Name) ?? report.name;
  report.registration = textOf(body.CallSign ?? b.CallSign);
  report.type = shipTypeInWords(numberOf(body.Type ?? b.ShipType));
  report.destination = textOf(body.Destination);
  if (!('Latitude' in body)) return report;
  setPosition(report, numberOf(body.Longitude), numberOf(body.Latitude));
  if ('NavigationalStatus' in body) setStatus(report, numberOf(body.NavigationalStatus));
  report.speed = numberOf(body.Sog) * KNOT;
  report.course = numberOf(body.Cog);
  report.heading = numberOf(body.TrueHeading);
  return report;
}
