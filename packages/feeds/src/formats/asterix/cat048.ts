import { destination, EARTH_RADIUS_M, FOOT, NAUTICAL_MILE, RADIANS, type Report } from '@datablock/core';
import type { LRUCache } from 'lru-cache';
import type { DecodeContext } from '../../decoder/format.ts';
import { addressId, readCallsign } from '../radio/aviation.ts';
import { decoderCache } from '../radio/cache.ts';
import { compound, type DataRecord, explicit, extended, firstKnown, mode3A, repetitive, type Uap } from './uap.ts';

/** This UAP covers editions 1.27 to 1.32, with an FSPEC octet in each row. */
// prettier-ignore
export const CAT048: Uap = [
  ['010', 2], ['140', 3], ['020', extended()], ['040', 4], ['070', 2], ['090', 2],
    ['130', compound(1, 1, 1, 1, 1, 1, 1)],
  ['220', 3], ['240', 6], ['250', repetitive(8)], ['161', 2], ['042', 4], ['200', 4], ['170', extended()],
  ['210', 4], ['030', extended()], ['080', 2], ['100', 4], ['110', 2], ['120', compound(2, repetitive(6))], ['230', 2],
  ['260', 7], ['055', 1], ['050', 2], ['065', 1], ['060', 2], ['SP', explicit], ['RE', explicit],
];

/** CAT034 holds a radar's service messages. This UAP is that of edition 1.29. */
// prettier-ignore
export const CAT034: Uap = [
  ['010', 2], ['000', 1], ['030', 3], ['020', 1], ['041', 2], ['050', compound(1, 0, 0, 1, 1, 2)],
    ['060', compound(1, 0, 0, 1, 1, 1)],
  ['070', repetitive(2)], ['100', 8], ['110', 1], ['120', 8], ['090', 2], ['RE', explicit], ['SP', explicit],
];

/** These flags are in the first and the second octet of item 020, the target report descriptor. */
const [SIMULATED, FIELD_MONITOR] = [0x10, 0x02];
const [TEST_TARGET, EXTENDED_RANGE] = [0x80, 0x40];
/** This flag marks a garbled code or level, and the next is in the second octet of item 170, the track status. */
const GARBLED = 0x4000;
const TRACK_ENDS = 0x80;
/** A radar states its site once a turn, so its plots wait for that this long, and up to this number. */
const [MAX_TURN_S, MAX_WAITING_PLOTS] = [20, 50_000];

interface Site {
  lat: number;
  lon: number;
  height?: number;
}

/** A plot is a report that has a slant range in metres and a bearing from its radar, in place of a position. */
type Plot = Report & { radar: string; range: number; bearing: number };

export const isPlot = (report: Report): report is Plot => 'radar' in report;

const radarOf = (record: DataRecord) => `${record.unsigned('010', 1)}/${record.unsigned('010', 1, 1)}`;

/** A record gives a plot or an error text. One that is not of a detected aircraft gives undefined. */
export function readCat048(record: DataRecord, addresses: LRUCache<string, string>): Plot | string | undefined {
  const radar = radarOf(record);
  const [descriptor, extension] = [record.unsigned('020', 1), record.extension('020', 1)];
  const ungarbled = (item: string, value: number) => (record.unsigned(item, 2) & GARBLED ? NaN : value);
  const squawk = mode3A(ungarbled('070', record.unsigned('070', 2)))?.padStart(4, '0');
  const address = record.unsigned('220', 3);
  const track = '161' in record.items ? `${radar.replace('/', '-')}-${record.unsigned('161', 2) & 0xfff}` : undefined;
  if (track && address) addresses.set(track, addressId(address, true));
  // Many aircraft share each code that ends in 00, so only a discrete code can tell one from another.
  const byCode = squawk && !squawk.endsWith('00') ? `${radar.replace('/', '-')}-A${squawk}` : undefined;
  const id = address ? addressId(address, true) : track ? (addresses.get(track) ?? track) : byCode;
  if (track && record.extension('170', 1) & TRACK_ENDS) addresses.delete(track);

  // A radar goes on reporting a track that it has missed, with a detection type of 0 and a position that is a guess.
  if (descriptor < 0x20 || descriptor & FIELD_MONITOR) return undefined;
  if (!id) return 'a plot has no address, track number or discrete code';
  if (extension & EXTENDED_RANGE) return 'a plot is beyond 256 NM';
  const [x, y] = [record.signed('042', 16), record.signed('042', 16, 2)];
  const range = firstKnown(record.unsigned('040', 2) / 256, Math.hypot(x, y) / 128) * NAUTICAL_MILE;
  if (Number.isNaN(range)) return undefined;
  const flightStatus = (record.unsigned('230', 1) >> 2) & 7;
  return {
    id,
    radar,
    range,
    bearing: firstKnown((record.unsigned('040', 2, 2) * 360) / 2 ** 16, Math.atan2(x, y) / RADIANS),
    time: record.unsigned('140', 3) / 128,
    kind: 'aircraft',
    name: record.read('240', readCallsign),
    squawk,
    simulated: (descriptor & SIMULATED) + (extension & TEST_TARGET) > 0,
    onGround: '230' in record.items ? flightStatus === 1 || flightStatus === 3 : undefined,
    altitude: firstKnown(ungarbled('090', record.signed('090', 14)), record.signed('110', 14)) * 25 * FOOT,
    speed: (record.unsigned('200', 2) / 2 ** 14) * NAUTICAL_MILE,
    course: (record.unsigned('200', 2, 2) * 360) / 2 ** 16,
  };
}

/** The locator places each radar's plots, from the site that the radar states in CAT034 or that the user gives. */
export class PlotLocator {
  /** The plots of these radars were left out, because their sites are unknown. */
  readonly unsited = new Set<string>();
  placed = 0;
  readonly #sites = new Map<string, Site>();
  readonly #waiting = new Map<string, Plot[]>();
  #waitingCount = 0;
  /** A `--receiver` that names no radar is given to the first that needs it. */
  #radarAtReceiver?: string;
  readonly #lastTimes = decoderCache<string, number>();
  readonly #context: DecodeContext;

  constructor(context: DecodeContext) {
    this.#context = context;
  }

  readCat034(record: DataRecord) {
    const radar = radarOf(record);
    const [lat, lon] = [2, 5].map((offset) => (record.signed('120', 24, offset) * 180) / 2 ** 23);
    // A radar whose site was never set up sends zeros.
    if (!(Math.abs(lat) <= 90) || (lat === 0 && lon === 0)) return;
    this.#sites.set(radar, { lat, lon, height: record.signed('120', 16) });
    if (this.#radarAtReceiver === radar) this.#radarAtReceiver = undefined;
    this.#release(radar);
  }

  add(plot: Plot) {
    const { radar, id, time } = plot;
    // Radars often send every block twice, over two networks.
    const key = `${radar} ${id} ${plot.range}`;
    if (this.#lastTimes.get(key) === time) return;
    this.#lastTimes.set(key, time);

    const { now, options } = this.#context;
    const decided = this.#sites.has(radar) || this.unsited.has(radar) || radar === this.#radarAtReceiver;
    if (decided || options.receiver?.radars || (now && options.receiver)) return this.#place(plot);
    const waiting = this.#waiting.get(radar) ?? [];
    this.#waiting.set(radar, waiting);
    waiting.push(plot);
    if (++this.#waitingCount >= MAX_WAITING_PLOTS) this.end();
    else if (time - waiting[0].time > MAX_TURN_S) this.#release(radar);
  }

  end() {
    for (const radar of this.#waiting.keys()) this.#release(radar);
  }

  #release(radar: string) {
    const waiting = this.#waiting.get(radar) ?? [];
    this.#waiting.delete(radar);
    this.#waitingCount -= waiting.length;
    for (const plot of waiting) this.#place(plot);
  }

  #siteOf(radar: string): Site | undefined {
    const { receiver } = this.#context.options;
    if (receiver?.radars) return receiver.radars[radar] ?? this.#sites.get(radar);
    if (this.#sites.has(radar) || !receiver) return this.#sites.get(radar);
    if (!this.#radarAtReceiver) this.#context.notice(`radar ${radar} is placed at the receiver's position`);
    return (this.#radarAtReceiver ??= radar) === radar ? receiver : undefined;
  }

  #place({ radar, range, bearing, ...report }: Plot) {
    const site = this.#siteOf(radar);
    if (!site) {
      if (this.#context.now && !this.unsited.has(radar)) this.#context.notice(unsitedMessage([radar]));
      this.unsited.add(radar);
      return;
    }
    const [lon, lat] = destination([site.lon, site.lat], bearing, groundRange(range, site.height, report.altitude));
    this.placed++;
    this.#context.report({ ...report, lat, lon });
  }
}

const MAX_LISTED_RADARS = 10;

export function unsitedMessage(radars: string[]): string {
  const listed = radars.slice(0, MAX_LISTED_RADARS).join(', ');
  const whose =
    radars.length > 1 ? `radars ${listed} do not state their sites` : `radar ${listed} does not state its site`;
  return `CAT048 plots are left out, because ${whose}; --receiver ${radars[0]}=LAT,LON gives one`;
}

/** A slant range is a side of a triangle whose opposite corner is the Earth's centre. */
function groundRange(slant: number, siteHeight = 0, altitude = NaN): number {
  if (Number.isNaN(altitude)) return slant;
  const across = Math.max(0, slant ** 2 - (altitude - siteHeight) ** 2);
  const radii = (EARTH_RADIUS_M + altitude) * (EARTH_RADIUS_M + siteHeight);
  return 2 * EARTH_RADIUS_M * Math.asin(Math.sqrt(across / (4 * radii)));
}
