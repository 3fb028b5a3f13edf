import { type Format, InputError, type InputSample, type ReadOptions } from '../decoder/format.ts';
import { aisJson } from '../formats/ais/ais-json.ts';
import { ais } from '../formats/ais/ais.ts';
import { aisstream } from '../formats/ais/aisstream.ts';
import { asterix } from '../formats/asterix/asterix.ts';
import { csv } from '../formats/csv/csv.ts';
import { geojson } from '../formats/geojson.ts';
import { google } from '../formats/google.ts';
import { gpx } from '../formats/gpx.ts';
import { gtfsJson, gtfsRealtime } from '../formats/gtfs-rt.ts';
import { igc } from '../formats/igc.ts';
import { json } from '../formats/json.ts';
import { kml } from '../formats/kml.ts';
import { mcap } from '../formats/mcap.ts';
import { beast } from '../formats/mode-s/beast.ts';
import { avr, hexFrames } from '../formats/mode-s/hex.ts';
import { nmea } from '../formats/nmea.ts';
import { opensky, openskyTrack } from '../formats/opensky.ts';
import { owntracks } from '../formats/owntracks.ts';
import { parquet } from '../formats/parquet.ts';
import { readsb, trace } from '../formats/readsb.ts';
import { sbs } from '../formats/sbs.ts';
import { siri, siriJson } from '../formats/siri.ts';
import { tcx } from '../formats/tcx.ts';
import { trips } from '../formats/trips.ts';
import { uat, uatJson } from '../formats/uat.ts';
import { vatsim } from '../formats/vatsim.ts';
import { vrs } from '../formats/vrs.ts';
import { xlsx } from '../formats/xlsx.ts';
import { xml } from '../formats/xml.ts';
import { looksLikeJson } from '../input/json.ts';

/** Receivers and web services send these formats. */
// prettier-ignore
export const LIVE_FORMATS: Format[] = [
  asterix, gtfsRealtime, beast, aisstream, opensky, openskyTrack, sbs, ais, nmea, uat, avr, hexFrames, siri,
];
/** These formats are JSON that would also pass for a table. A user who names columns gets it read as one. */
export const JSON_DIALECTS: Format[] = [gtfsJson, siriJson, vrs, vatsim, uatJson, aisJson, owntracks, google, trips];
/** These formats accept any text that has the names of a latitude and a longitude. */
const LENIENT_FORMATS: Format[] = [json, xml, csv];
/** Units can be corrected in tables, and in the transit formats, whose publishers differ. The others have fixed ones. */
export const TAKES_UNITS: Format[] = [
  ...LENIENT_FORMATS,
  parquet,
  xlsx,
  geojson,
  gtfsRealtime,
  gtfsJson,
  siri,
  siriJson,
];

/** The first format to recognise an input reads it, so the more specific formats come first. */
// prettier-ignore
const FORMATS: Format[] = [
  mcap, parquet, xlsx, ...LIVE_FORMATS, gpx, kml, tcx, geojson, trace, readsb, ...JSON_DIALECTS, json, xml, igc, csv,
];

export const formatNames = () => [...new Set(FORMATS.map((format) => format.name))];

export function sniffFormat(sample: InputSample, options: ReadOptions): Format | undefined {
  const isOverruled = (format: Format) =>
    // An archive or a database may contain the text of a table, so its signature overrules the lenient formats.
    (LENIENT_FORMATS.includes(format) && describeUnsupported(sample)) ||
    (JSON_DIALECTS.includes(format) && options.columns && json.recognises(sample, options));
  if (options.format === undefined) return FORMATS.find((one) => one.recognises(sample, options) && !isOverruled(one));
  // A format may have two encodings under one name, of which the second is JSON.
  const named = FORMATS.filter((format) => format.name === options.format);
  if (named.length === 0)
    throw new InputError(`no format is called "${options.format}"; there are ${formatNames().join(', ')}`);
  return named.find((one) => one.recognises(sample, options)) ?? named.at(looksLikeJson(sample.text) ? -1 : 0);
}

/** The error never quotes the input, because viewers see it and a server's response may hold a secret. */
export function unknownFormatError(sample: InputSample, { columns = {} }: ReadOptions): InputError {
  const { text } = sample;
  if (text.trim() === '') return new InputError('it is empty');
  const known = describeUnsupported(sample);
  if (known) return new InputError(`it is ${known}`);
  if (columns.lat ?? columns.lon ?? columns.position ?? columns.lonlat) {
    return new InputError('no header has the columns that were named for the position; check their spelling');
  }
  if (/^([\r\n]*[^\r\n{[<\ufffd]*[,;\t]|\s*[[{][^]{0,200}":)/.test(text)) {
    return new InputError(
      'no latitude and longitude columns were found in it (--columns lat=NAME,lon=NAME names them, or position=NAME one with both)',
    );
  }
  const what = /^\s*<[?\w!]/.test(text) ? 'it is XML with no latitude and longitude' : 'its format is not recognised';
  return new InputError(`${what}; ${EXPORT_ADVICE}, or name one of these with --format: ${formatNames().join(', ')}`);
}

const EXPORT_ADVICE = 'export it as CSV, GPX or GeoJSON';

/** Common formats that we do not read are recognised by their signatures, with each byte taken as one character. */
const UNSUPPORTED_SIGNATURES: [RegExp, string][] = [
  [
    /^\W*<(!doctype html|(html|head)[\s>]|body>)/i,
    'a web page, and not the data, which a receiver keeps at data/aircraft.json under its map',
  ],
  [/^\s*\{[^{[]*"refresh"\s*:/, "a receiver's settings; its tracks are in aircraft.json"],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer; fetch the file with git lfs pull'],
  [/^%PDF-/, 'a PDF document; save its table as CSV'],
  [/^SQLite format 3/, 'an SQLite database or a GeoPackage; export its table as CSV'],
  [/^\xd0\xcf.\xe0\xa1\xb1/, 'a workbook or a document; save it as CSV'],
  [/^\x28\xb5\x2f\xfd/, 'packed with Zstandard; unpack it, or pipe it in with zstd -dc'],
  [/^BZh\d1AY/, 'packed with bzip2; unpack it'],
  [/^\xfd7zXZ/, 'packed with xz; unpack it'],
  [/^(7z\xbc\xaf|Rar!|PK\p{Cc}{2})/u, 'an archive; unpack it'],
  [/^[^]{257}ustar/, 'a tar archive; unpack it, and give the folder'],
  [/^[^]{8}\.FIT/, `a Garmin FIT file; ${EXPORT_ADVICE}`],
  [/^\0\0'\n/, `a shapefile; ${EXPORT_ADVICE}`],
  [/^(ARROW1|FEA1)/, 'an Arrow file; save it as Parquet'],
  [/^(\x89HDF|CDF\p{Cc})/u, 'an HDF5 or NetCDF file; save it as Parquet or CSV'],
  [/^\s*\{\s*"type"\s*:\s*"Topology"/, 'TopoJSON; convert it to GeoJSON'],
  [/<fcd-export\b/, "SUMO's floating car data; write it with --fcd-output.geo, and convert it with SUMO's xml2csv.py"],
  [/^\W{0,3}FileType=text\/acmi/, 'a Tacview recording; export its telemetry as CSV'],
  [/^[\w-]{3,9}>\w{3,6},[\w*,-]{0,60}:[/@!=]\d{4}/m, `APRS, as the Open Glider Network sends it; ${EXPORT_ADVICE}`],
  [/^\W{0,3}<\?xml[^>]*>\s*<osm\b/, 'a map from OpenStreetMap; its GPS traces are GPX files'],
  [/^(ULog\p{Cc}{2}5|\xa3\x95\x80)/u, `the log of a PX4 or ArduPilot autopilot; ${EXPORT_ADVICE}`],
  [/^#ROSBAG/, `a ROS bag; ${EXPORT_ADVICE}`],
  [/^\W{0,3}\[\s*\{\s*"id"\s*:\s*"document"/, `CZML; ${EXPORT_ADVICE}`],
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a)/, 'a picture'],
];

function describeUnsupported({ bytes }: InputSample): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 1000));
  return UNSUPPORTED_SIGNATURES.find(([pattern]) => pattern.test(start))?.[1];
}
