import { KNOT, type Report } from '@datablock/core';
import { type Format, withEnd } from '../../decoder/format.ts';
import { jsonList, jsonNumber, jsonObject, type JsonObject, splitJsonLog } from '../../input/json.ts';
import { hullOf, mmsiId, shipTypeName } from '../../values/ais-codes.ts';
import { cellText } from '../../values/cells.ts';
import { parseLogTime } from '../radio/log-time.ts';
import { aisSentenceReader } from './ais.ts';
import { aisText, setAisPosition, setNavStatus } from './payload.ts';

const VESSEL_TYPES = [1, 2, 3, 5, 18, 19, 24, 27];
const LONG_RANGE = 27;
/** These MMSIs belong to shore stations, rescue aircraft and aids to navigation. */
const NOT_A_VESSEL = /^(00|111|99)/;

/** This format reads the JSON of AIS-catcher and gpsd: their messages, and AIS-catcher's `ships.json`. */
export const aisJson: Format = {
  name: 'ais-json',
  recognises: ({ text }) =>
    /"class"\s*:\s*"AIS"|"jsonaiscatcher"/.test(text) ||
    /"ships"\s*:\s*\[\s*(\{[^{}]*"last_signal"|\]\s*,\s*"error")/.test(text),
  decodeText(context) {
    let time = NaN;
    const sentences = aisSentenceReader(context, () => time);

    function add(message: JsonObject, line: number, prefix = '') {
      for (const inner of jsonList(message.msgs)) add(jsonObject(inner), line);
      for (const ship of jsonList(message.ships)) addShip(jsonObject(ship), line);
      if (message.class === 'TPV') context.notice("gpsd's own fixes are left out, beside its AIS");
      if (!('mmsi' in message || 'nmea' in message)) return;
      time = parseLogTime(cellText(message.rxuxtime ?? message.rxtime ?? message.timestamp ?? prefix));
      // A brief message has only its sentences, and a full one's fields say no more than they do.
      const raw = jsonList(message.nmea);
      for (const sentence of raw) sentences.push(cellText(sentence), line);
      if (raw.length > 0 || !VESSEL_TYPES.includes(jsonNumber(message.type))) return;
      const second = jsonNumber(message.second);
      sentences.timestamper.push({ report: readVessel(message), second: second < 60 ? second : undefined }, time, line);
    }

    /** The list states no time, only how many seconds ago each ship was heard. */
    function addShip(ship: JsonObject, line: number) {
      const report = readVessel(ship);
      if (NOT_A_VESSEL.test(report.id)) return;
      if (!context.now) context.markUndated();
      context.report({ ...report, time: (context.now?.() ?? 0) - (jsonNumber(ship.last_signal) || 0) }, line);
    }

    return withEnd(splitJsonLog(context, add), sentences.end);
  },
};

function readVessel(fields: JsonObject): Report {
  const mmsi = jsonNumber(fields.mmsi);
  const to = (side: string) => jsonNumber(fields[`to_${side}`]);
  const report: Report = {
    id: Number.isInteger(mmsi) ? mmsiId(mmsi) : '',
    time: NaN,
    kind: 'vessel',
    name: aisText(fields.shipname),
    registration: aisText(fields.callsign),
    type: shipTypeName(jsonNumber(fields.shiptype)),
    destination: aisText(fields.destination),
    hull: hullOf(to('bow'), to('stern'), to('port'), to('starboard')),
  };
  const lat = jsonNumber(fields.lat);
  if (Number.isNaN(lat)) return report;
  // Unless it is asked to scale them, gpsd gives the numbers as they were sent.
  const longRange = jsonNumber(fields.type) === LONG_RANGE;
  const [perDegree, perUnit] = fields.scaled !== false ? [1, 1] : longRange ? [600, 1] : [600_000, 10];
  setAisPosition(report, jsonNumber(fields.lon) / perDegree, lat / perDegree);
  if ('status' in fields) setNavStatus(report, jsonNumber(fields.status));
  report.speed = longRange && fields.speed === 63 ? undefined : (jsonNumber(fields.speed) / perUnit) * KNOT;
  report.course = jsonNumber(fields.course ?? fields.cog) / perUnit;
  report.heading = jsonNumber(fields.heading);
  return report;
}
