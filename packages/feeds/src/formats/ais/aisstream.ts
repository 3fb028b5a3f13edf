import { KNOT, type Report } from '@datablock/core';
import type { Format } from '../../decoder/format.ts';
import { jsonNumber, jsonObject, type JsonObject, JsonSplitter, jsonString } from '../../input/json.ts';
import { USUAL_ACCURACY } from '../../values/accuracy.ts';
import { hullOf, mmsiId, shipTypeName } from '../../values/ais-codes.ts';
import { parseTimestamp } from '../../values/time.ts';
import { MessageMerger } from '../radio/merger.ts';
import { aisText, setAisPosition, setNavStatus } from './payload.ts';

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
    const merger = new MessageMerger(context);
    return new JsonSplitter(context, (object, line) => {
      const type = Object.keys(jsonObject(object.Message)).at(0);
      if (!type) return context.skip('not an aisstream message', line);
      if (!VESSEL_MESSAGES.includes(type)) return;
      const body = jsonObject(jsonObject(object.Message)[type]);
      const meta = jsonObject(object.MetaData ?? object.Metadata);
      const mmsi = jsonNumber(body.UserID ?? meta.MMSI);
      if (!Number.isInteger(mmsi)) return context.skip('no MMSI', line);
      const time = parseTimestamp(jsonString(meta.time_utc) ?? '', 'dmy') || (context.now?.() ?? NaN);
      const report = readBody(body, { id: mmsiId(mmsi), time, kind: 'vessel', name: aisText(meta.ShipName) });
      // A long-range message codes an unknown speed as 63 knots.
      if (type === 'LongRangeAisBroadcastMessage') report.accuracy = USUAL_ACCURACY.longRangeAis;
      if (type === 'LongRangeAisBroadcastMessage' && body.Sog === 63) report.speed = undefined;
      merger.add(report, line);
    });
  },
};

const validPart = (value: unknown) => (jsonObject(value).Valid ? jsonObject(value) : {});

/** The position in a message's metadata is only the last known one, so only the body's position counts as a fix. */
function readBody(body: JsonObject, report: Report): Report {
  const [a, b] = [validPart(body.ReportA), validPart(body.ReportB)];
  report.name = aisText(body.Name ?? a.Name) ?? report.name;
  report.registration = aisText(body.CallSign ?? b.CallSign);
  report.type = shipTypeName(jsonNumber(body.Type ?? b.ShipType));
  report.destination = aisText(body.Destination);
  const { A, B, C, D } = jsonObject(body.Dimension ?? b.Dimension);
  report.hull = hullOf(jsonNumber(A), jsonNumber(B), jsonNumber(C), jsonNumber(D));
  if (!('Latitude' in body)) return report;
  setAisPosition(report, jsonNumber(body.Longitude), jsonNumber(body.Latitude));
  if ('NavigationalStatus' in body) setNavStatus(report, jsonNumber(body.NavigationalStatus));
  report.speed = jsonNumber(body.Sog) * KNOT;
  report.course = jsonNumber(body.Cog);
  report.heading = jsonNumber(body.TrueHeading);
  return report;
}
