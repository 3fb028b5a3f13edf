import { FOOT, FOOT_PER_MINUTE, KNOT } from '@datablock/core';
import type { Format } from '../decoder/format.ts';
import { splitLines } from '../input/lines.ts';
import { USUAL_ACCURACY } from '../values/accuracy.ts';
import { parseTimestamp } from '../values/time.ts';
import { EstimatedClock, SQUITTER_INTERVAL_S } from './radio/log-time.ts';
import { MessageMerger } from './radio/merger.ts';

const ADDRESS = /^~?[\da-f]{6}$/i;
/** BaseStation's status lines, comments and empty heartbeat lines are ignored, and do not count as errors. */
const IGNORED_LINE = /^(SEL,|ID,|AIR,|STA,|CLK,|#|\s*$)/;
const FLAGS: Partial<Record<string, boolean>> = { '-1': true, '1': true, '0': false };
/** A line that ends before its longitude was truncated, perhaps within a number. */
const MIN_CELLS = 17;

/** This format reads BaseStation (SBS) lines, usually from port 30003. */
export const sbs: Format = {
  name: 'sbs',
  recognises: ({ text }) => /^(MSG|MLAT),[1-8],[^,\n]*,[^,\n]*,[~@]?[\da-f]{6},/im.test(text),
  decodeText(context) {
    const merger = new MessageMerger(context);
    const estimatedClock = new EstimatedClock(context);
    let timed = false;

    return splitLines((text, line) => {
      const cells = text.split(',');
      if (cells[0] !== 'MSG' && cells[0] !== 'MLAT') {
        if (!IGNORED_LINE.test(text)) context.skip('not an SBS message', line);
        return;
      }
      if (cells.length < MIN_CELLS) return context.skip(`expected 22 fields, found ${cells.length}`, line);
      const [, , , , address, , date, clock, , , name, feet, knots, track, lat, lon, climb, squawk] = cells;
      // Mode A/C has no address, so its targets cannot be told apart.
      if (address.startsWith('@')) return;
      if (!ADDRESS.test(address)) return context.skip('the address is not six hex digits', line);
      const id = address.toLowerCase();
      const positioned = (lat !== '' || lon !== '') && (Number(lat) !== 0 || Number(lon) !== 0);

      // SBS timestamps have no zone and are often local time, so a live line is timed by its arrival.
      let time = context.now?.() ?? parseTimestamp(`${date} ${clock}`, 'dmy');
      if (!Number.isNaN(time)) timed = true;
      else if (timed || date !== '') return context.skip('no time', line);
      else time = positioned ? estimatedClock.advance(id, SQUITTER_INTERVAL_S) : estimatedClock.now();

      merger.add(
        {
          id,
          time,
          kind: 'aircraft',
          lat: positioned ? (parseField(lat) ?? NaN) : undefined,
          lon: positioned ? (parseField(lon) ?? NaN) : undefined,
          name: name.replaceAll('@', '').trim() || undefined,
          squawk: squawk || undefined,
          // A line without a squawk always has its emergency flag clear, so the flag means nothing there.
          emergency: squawk && cells[19] ? (cells[19] === '-1' ? 'general' : 'none') : undefined,
          onGround: cells[1] === '2' || FLAGS[cells[21]?.trim()],
          altitude: parseField(feet, FOOT),
          verticalRate: parseField(climb, FOOT_PER_MINUTE),
          speed: parseField(knots, KNOT),
          course: parseField(track),
          accuracy: cells[0] === 'MLAT' ? USUAL_ACCURACY.groundDerived : undefined,
        },
        line,
      );
    });
  },
};

/** An H after an altitude marks it as a GNSS height. */
function parseField(cell: string, unit = 1): number | undefined {
  const value = cell.trim() === '' ? NaN : Number(cell.endsWith('H') ? cell.slice(0, -1) : cell);
  return Number.isNaN(value) ? undefined : value * unit;
}
