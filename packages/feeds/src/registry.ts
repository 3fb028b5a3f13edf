import { InputError, type Format, type ReadOptions, type Sample } from './format.ts';
import { csv } from './formats/csv/csv.ts';
import { readsb } from './formats/readsb/readsb.ts';

/** The first to recognise an input reads it, so the more particular come first. */
const FORMATS: Format[] = [readsb, csv];

/** What people mistake for tracks, by how it starts. */
const NOT_READ: [RegExp, string][] = [
  [/^\s*<(!doctype html|html|head|body)/i, "a web page, not tracks; a receiver's data is at data/aircraft.json"],
  [/^PK\p{Cc}{2}/u, 'a zip archive or a workbook; unpack it, or save it as CSV'],
  [/^%PDF-/, 'a PDF document, not tracks'],
  [/^SQLite format 3/, 'an SQLite database; export its table as CSV'],
];

export const formatNames = () => FORMATS.map((format) => format.name);

export function detect(sample: Sample, options: ReadOptions): Format | undefined {
  if (options.format === undefined) return FORMATS.find((format) => format.recognises(sample, options));
  const named = FORMATS.find((format) => format.name === options.format);
  if (!named) throw new InputError(`no format is called "${options.format}"; there are ${formatNames().join(', ')}`);
  return named;
}

/** Why no format reads this input. It quotes nothing, as viewers see it and an answer may hold a secret. */
export function refusal({ text }: Sample): InputError {
  if (text.trim() === '') return new InputError('it is empty');
  const known = NOT_READ.find(([start]) => start.test(text));
  if (known) return new InputError(`it is ${known[1]}`);
  if (/^[^\n{[<\ufffd]*[,;\t]/.test(text)) {
    return new InputError(
      'it is not tracks: no latitude and longitude columns were found (--columns lat=NAME,lon=NAME names them)',
    );
  }
  return new InputError(`it is not tracks in any known format (${formatNames().join(', ')})`);
}
