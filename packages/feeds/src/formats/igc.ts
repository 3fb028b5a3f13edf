import type { Format } from '../decoder/format.ts';
import { splitLines } from '../input/lines.ts';
import { midnightUnwrapper, parseTimestamp } from '../values/time.ts';

/** A B record has the time, the position in thousandths of minutes, validity, and two altitudes in metres. */
const B_RECORD =
  /^B([01]\d|2[0-3])([0-5]\d)([0-6]\d)(\d\d)([0-6]\d{4})([NS])(\d{3})([0-6]\d{4})([EW])([AV])([-\d]\d{4})([-\d]\d{4})/i;
const DATE = /^H.DTE(?:DATE)?:?\s*(\d\d)(\d\d)(\d\d)/i;
const HEADER = /^H.(GID|CID|GTY)(?:[^:]*:)?(.*)/i;
const MAX_RECORD_LENGTH = 200;

/** This format reads a glider's log, as the FAI's specification for IGC flight recorders defines it. */
export const igc: Format = {
  name: 'igc',
  recognises: ({ text }) => /^ *(H.DTE(DATE)?:? *\d{6}|B\d{13}[NS]\d{8}[EW][AV])/im.test(text),
  decodeText(context) {
    const headers: Partial<Record<string, string>> = {};
    let [midnight, unwrap] = [NaN, midnightUnwrapper()];
    let id: string | undefined;
    let hasPressure = false;

    return splitLines((raw, line) => {
      const text = raw.trim().slice(0, MAX_RECORD_LENGTH);
      if (/^H/i.test(text)) {
        const [date, header] = [DATE.exec(text), HEADER.exec(text)];
        if (date) [midnight, unwrap] = [parseTimestamp(date.slice(1).join('.'), 'dmy'), midnightUnwrapper()];
        if (header && !/^\W*(nkn|nil|none|not set|unknown)?\W*$/i.test(header[2]))
          headers[header[1].toUpperCase()] = header[2].trim();
      }
      if (!/^B/i.test(text)) return;
      const fix = B_RECORD.exec(text);
      if (!fix) return context.skip('not a whole fix', line);
      const [, hour, minute, second, latDegrees, latMinutes, north, lonDegrees, lonMinutes, east, , pressure, gnss] =
        fix;
      const lat = (+latDegrees + +latMinutes / 60_000) * (/N/i.test(north) ? 1 : -1);
      const lon = (+lonDegrees + +lonMinutes / 60_000) * (/E/i.test(east) ? 1 : -1);
      if (lat === 0 && lon === 0) return context.skip('the recorder had no fix', line);

      if (Number.isNaN(midnight)) {
        context.markUndated();
        midnight = 0;
      }
      // A recorder with no pressure sensor writes zeros as the pressure altitude.
      hasPressure ||= +pressure !== 0;
      const { GID: registration, CID: competition, GTY: type } = headers;
      context.report(
        {
          id: (id ??= context.uniqueId(registration ?? competition)),
          time: midnight + unwrap(+hour * 3600 + +minute * 60 + +second),
          lat,
          lon,
          kind: 'aircraft',
          category: 'B1',
          name: competition ?? registration,
          registration,
          type,
          altitude: hasPressure ? +pressure : +gnss || undefined,
        },
        line,
      );
    });
  },
};
