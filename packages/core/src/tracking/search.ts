import { toLonLat } from '../geometry/mercator.ts';
import { fieldsWhere } from './report-fields.ts';
import type { Identity } from './report.ts';
import type { Track, TrackedTraffic } from './track.ts';

const MAX_MATCHES = 20;
const TRACKS_A_STEP = 256;
const REPORTED = fieldsWhere((spec) => spec.type === 'text' && spec.searchable);
const FIELDS = [...REPORTED, 'operator', 'model'] as (keyof Identity)[];

let regionNames: Intl.DisplayNames | undefined;
const countryNames = new Map<string, string>();

/** Returns the English name of a country code. */
export function countryName(code: string): string {
  regionNames ??= new Intl.DisplayNames('en', { type: 'region' });
  const name = countryNames.get(code) ?? regionNames.of(code) ?? code;
  countryNames.set(code, name);
  return name;
}

/** Search ignores case and accents, so that `alesund` finds Ålesund. */
const normalize = (text: string) =>
  (/^[ -~]*$/.test(text) ? text : text.normalize('NFD').replace(/\p{Mn}/gu, '')).toLowerCase();

/** Returns the targets that match a text. A whole field ranks first, then a prefix, then any substring. It yields often. */
export function* searchTracks(traffic: TrackedTraffic, text: string) {
  const wanted = normalize(text.trim());
  if (!wanted) return [];
  function rankOf(value: string | undefined): number {
    const at = value ? normalize(value).indexOf(wanted) : -1;
    return at < 0 ? Infinity : at > 0 ? 2 : value?.length === wanted.length ? 0 : 1;
  }
  const ranks: Track[][] = [[], [], [], []];
  let visited = 0;
  for (const track of traffic.tracks()) {
    if (++visited % TRACKS_A_STEP === 0) yield;
    let rank = Infinity;
    const { identity } = track;
    for (const field of FIELDS) rank = Math.min(rank, rankOf(identity[field] as string | undefined));
    // These are shared by many targets, which would crowd out the one whose name has the same few letters.
    const { country, military } = identity;
    if (country && (country.toLowerCase() === wanted || rankOf(countryName(country)) < 2)) rank = Math.min(rank, 3);
    if (military && wanted === 'military') rank = Math.min(rank, 3);
    for (const name in identity.own) rank = Math.min(rank, rankOf(String(identity.own[name])));
    // Targets that a replay has yet to reach have no trail.
    if (rank < Infinity && ranks[rank].length < MAX_MATCHES && traffic.trail(track.identity.id))
      ranks[rank].push(track);
  }
  return ranks
    .flat()
    .slice(0, MAX_MATCHES)
    .map(({ identity, x, y }) => {
      const [lon, lat] = toLonLat(x, y);
      return { identity, lon, lat };
    });
}
