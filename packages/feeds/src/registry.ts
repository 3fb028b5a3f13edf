import { InputError, type Format, type ReadOptions, type InputSample } from './format.ts';
import { csv } from './formats/csv/csv.ts';
import { geojson } from './formats/geojson/geojson.ts';
import { gpx } from './formats/gpx/gpx.ts';
import { igc } from './formats/igc/igc.ts';
import { json } from './formats/json/json.ts';
import { kml } from './formats/kml/kml.ts';
import { mcap } from './formats/mcap/mcap.ts';
import { parquet } from './formats/parquet/parquet.ts';
import { readsb } from './formats/readsb/readsb.ts';
import { trace } from './formats/readsb/trace.ts';
import { LIVE_FORMATS } from './formats/live.ts';
import { describeUnsupported } from './not-read.ts';

/** The first format to recognise an input reads it, so the more specific formats come first. */
const FORMATS: Format[] = [mcap, parquet, ...LIVE_FORMATS, gpx, kml, geojson, trace, readsb, json, igc, csv];

/** These formats accept any text that has the names of a latitude and a longitude. */
const LENIENT_FORMATS = [json, csv];

export const formatNames = () => FORMATS.map((format) => format.name);

export function sniffFormat(sample: InputSample, options: ReadOptions): Format | undefined {
  // An archive or a database may contain the text of a table, so its signature overrules the lenient formats.
  if (options.format === undefined) {
    return FORMATS.find(
      (format) =>
        format.recognises(sample, options) && !(LENIENT_FORMATS.includes(format) && describeUnsupported(sample)),
    );
  }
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
