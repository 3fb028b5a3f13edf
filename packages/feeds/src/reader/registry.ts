import { type Format, InputError, type InputSample, type ReadOptions } from '../decoder/format.ts';
import { ais } from '../formats/ais/ais.ts';
import { aisstream } from '../formats/ais/aisstream.ts';
import { asterix } from '../formats/asterix/asterix.ts';
import { csv } from '../formats/csv/csv.ts';
import { geojson } from '../formats/geojson.ts';
import { gpx } from '../formats/gpx.ts';
import { gtfsRealtime } from '../formats/gtfs-rt.ts';
import { igc } from '../formats/igc.ts';
import { json } from '../formats/json.ts';
import { kml } from '../formats/kml.ts';
import { mcap } from '../formats/mcap.ts';
import { beast } from '../formats/mode-s/beast.ts';
import { avr, hexFrames } from '../formats/mode-s/hex.ts';
import { opensky } from '../formats/opensky.ts';
import { parquet } from '../formats/parquet.ts';
import { readsb, trace } from '../formats/readsb.ts';
import { sbs } from '../formats/sbs.ts';
import { xlsx } from '../formats/xlsx.ts';

/** Receivers and web services send these formats. */
export const LIVE_FORMATS: Format[] = [asterix, gtfsRealtime, beast, aisstream, opensky, sbs, ais, avr, hexFrames];
/** The first format to recognise an input reads it, so the more specific formats come first. */
const FORMATS: Format[] = [mcap, parquet, xlsx, ...LIVE_FORMATS, gpx, kml, geojson, trace, readsb, json, igc, csv];

/** These formats accept any text that has the names of a latitude and a longitude. */
const LENIENT_FORMATS: Format[] = [json, csv];

export const formatNames = () => FORMATS.map((format) => format.name);

export function sniffFormat(sample: InputSample, options: ReadOptions): Format | undefined {
  // An archive or a database may contain the text of a table, so its signature overrules the lenient formats.
  const isOverruled = (format: Format) => LENIENT_FORMATS.includes(format) && describeUnsupported(sample);
  if (options.format === undefined) return FORMATS.find((one) => one.recognises(sample, options) && !isOverruled(one));
  const named = FORMATS.find((format) => format.name === options.format);
  if (!named) throw new InputError(`no format is called "${options.format}"; there are ${formatNames().join(', ')}`);
  return named;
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
      'it is not tracks: no latitude and longitude columns were found (--columns lat=NAME,lon=NAME names them, or position=NAME one with both)',
    );
  }
  return new InputError(`it is not tracks in any known format (${formatNames().join(', ')})`);
}

const EXPORT_ADVICE = 'export it as CSV, GPX or GeoJSON';

/** Common formats that we do not read are recognised by their signatures, with each byte taken as one character. */
const UNSUPPORTED_SIGNATURES: [RegExp, string][] = [
  [/^\W*<(!doctype html|html|head|body)/i, "a web page, not tracks; a receiver's data is at data/aircraft.json"],
  [/^\s*\{[^{[]*"refresh"\s*:/, "a receiver's settings; its tracks are in aircraft.json"],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer; fetch the file with git lfs pull'],
  [/^%PDF-/, 'a PDF document, not tracks'],
  [/^SQLite format 3/, 'an SQLite database or a GeoPackage; export its table as CSV'],
  [/^\xd0\xcf.\xe0\xa1\xb1/, 'a workbook or a document; save it as CSV'],
  [/^\x28\xb5\x2f\xfd/, 'packed with Zstandard; unpack it, or pipe it in with zstd -dc'],
  [/^BZh\d1AY/, 'packed with bzip2; unpack it'],
  [/^\xfd7zXZ/, 'packed with xz; unpack it'],
  [/^(7z\xbc\xaf|Rar!|PK\p{Cc}{2})/u, 'an archive; unpack it'],
  [/^[^]{257}ustar/, 'a tar archive; unpack it, and give the folder'],
  [/^[^]{8}\.FIT/, `a Garmin FIT file; ${EXPORT_ADVICE}`],
  [/^[^]{0,500}<TrainingCenterDatabase/, `a Garmin TCX file; ${EXPORT_ADVICE}`],
  [/^\0\0'\n/, `a shapefile; ${EXPORT_ADVICE}`],
  [/^(ARROW1|FEA1)/, 'an Arrow file; save it as Parquet'],
  [/^(\x89HDF|CDF\p{Cc})/u, 'an HDF5 or NetCDF file; save it as Parquet or CSV'],
  [/^\s*\{\s*"type"\s*:\s*"Topology"/, 'TopoJSON; convert it to GeoJSON'],
  [/^\$G[A-Z](RMC|GGA|GLL),/m, `a GPS receiver's NMEA log, without AIS; ${EXPORT_ADVICE}`],
];

function describeUnsupported({ bytes }: InputSample): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 1000));
  return UNSUPPORTED_SIGNATURES.find(([pattern]) => pattern.test(start))?.[1];
}
