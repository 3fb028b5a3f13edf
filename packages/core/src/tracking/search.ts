import { toLonLat } from '../geometry/mercator.ts';
import { fieldsWhere } from './report-fields.ts';
import type { Identity } from './report.ts';
import type { Track, Traffic } from './track.ts';

const MAX_MATCHES = 20;
const FIELDS = fieldsWhere((spec) => spec.type === 'text' && spec.searchable) as (keyof Identity)[];

/** Search ignores case and accents, so that `alesund` finds Ålesund. */
const normalize = (text: string) =>
  (/^[ -~]*$/.test(text) ? text : text.normalize('NFD').replace(/\p{Mn}/gu, '')).toLowerCase();

/** Returns the targets that match a text. A whole field ranks first, then a prefix, then any substring. */
export function searchTracks(traffic: Traffic, text: string) {
  const wanted = normalize(text.trim());
  if (!wanted) return [];
  const ranks: Track[][] = [[], [], []];
  for (const track of traffic.tracks()) {
    let rank = Infinity;
    for (const field of FIELDS) {
      const value = track.identity[field] as string | undefined;
      const at = value ? normalize(value).indexOf(wanted) : -1;
      if (at >= 0) rank = Math.min(rank, at > 0 ? 2 : value?.length === wanted.length ? 0 : 1);
    }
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
