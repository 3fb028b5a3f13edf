import { mergeOwn, OWN_LIMITS } from './own-fields.ts';
import type { Edit, OwnFields, Report } from './report.ts';
import type { Track } from './track.ts';
import { DEFAULT_EXPIRY, type Expiry, longestStay, MAX_OLD_TARGETS, MAX_SILENCE_S } from './tuning.ts';

/**
 * A live target's edits are stated again after this many seconds. So a seek, an export or a server that starts late
 * finds them among the reports that it reads anyway, however long ago they were made.
 */
const REPEAT_S = 60;
/** Edits outlast a silence of this many seconds, or as long as the target could stay, but not until its next flight. */
const EDITS_OUTLAST_S = 2 * MAX_SILENCE_S;
/** The edits of this many silent targets are kept. That is those of all old tracks, and of as many that have gone. */
const MAX_SILENT = 2 * MAX_OLD_TARGETS;

interface Entry {
  /** Each field has its newest edit, and the time at which that or its target was last heard of. */
  fields: Map<string, { edit: Edit; heardAt: number }>;
  statedAt: number;
  /** The last result is kept, because planners tell what has changed by comparing references. */
  last?: { track: Track; edited: Track; isStale: boolean };
}

/** The table lays operators' edits over tracks. It stands apart from the tracker, so an edit cannot move or renew one. */
export class EditTable {
  readonly #entries = new Map<string, Entry>();
  readonly #expiry: Expiry;

  constructor(expiry = DEFAULT_EXPIRY) {
    this.#expiry = expiry;
  }

  /** The newest edit of each field wins, in whatever order the reports come. */
  add({ id, time, edits = [] }: Report): void {
    let entry = this.#entries.get(id);
    if (!entry) this.#entries.set(id, (entry = { fields: new Map(), statedAt: time }));
    entry.statedAt = Math.max(entry.statedAt, time);
    const { fields, last } = entry;
    for (const edit of edits) {
      const held = fields.get(edit.field);
      if (held && held.edit.time > edit.time) continue;
      if (last && held?.edit.value !== edit.value) last.isStale = true;
      fields.delete(edit.field);
      fields.set(edit.field, { edit, heardAt: Math.max(time, held?.heardAt ?? time) });
    }
    for (const field of fields.keys()) if (fields.size > OWN_LIMITS.fields) fields.delete(field);
  }

  /** Returns a track with its edits. The track may be the tracker's, or the last that this returned for its target. */
  apply(given: Track): Track {
    const entry = this.#entries.size > 0 ? this.#entries.get(given.identity.id) : undefined;
    if (!entry) return given;
    const { fields, last } = entry;
    const track = given === last?.edited ? last.track : given;
    let isStale = !last || last.isStale || track.identity !== last.track.identity;
    if (last && !isStale && track === last.track) return last.edited;

    const lapse = this.#lapseOf(track);
    for (const [field, held] of fields) {
      if (track.heardAt - held.heardAt > lapse) isStale = fields.delete(field);
      else held.heardAt = Math.max(held.heardAt, track.heardAt);
    }
    const identity =
      last && !isStale
        ? last.edited.identity
        : { ...track.identity, own: mergeOwn(track.identity.own, this.valuesOf(track.identity.id)) };
    entry.last = { track, edited: { ...track, identity }, isStale: false };
    return entry.last.edited;
  }

  delete(id: string): void {
    this.#entries.delete(id);
  }

  get ids(): string[] {
    return [...this.#entries.keys()];
  }

  /** The edits include those that have cleared a field. */
  editsOf(id: string): Edit[] {
    return Array.from(this.#entries.get(id)?.fields.values() ?? [], ({ edit }) => edit);
  }

  valuesOf(id: string): OwnFields {
    return Object.fromEntries(this.editsOf(id).flatMap(({ field, value }) => (value === null ? [] : [[field, value]])));
  }

  /** Returns reports that state again the edits that nobody has stated for a while. */
  repeats(now: number): Report[] {
    const due = [...this.#entries].filter(([, { fields, statedAt }]) => fields.size > 0 && now - statedAt >= REPEAT_S);
    return due.map(([id]) => ({ id, time: now, edits: this.editsOf(id) }));
  }

  /** Forgets the edits that have lapsed. If too many targets are silent, those longest unheard of make way. */
  forget(now: number): void {
    const silent: { id: string; heardAt: number }[] = [];
    for (const [id, { statedAt, last }] of this.#entries) {
      const heardAt = Math.max(statedAt, last?.track.heardAt ?? statedAt);
      const isShown = last !== undefined && last.track.expiresAt >= now;
      if (!isShown && now - heardAt > this.#lapseOf(last?.track)) this.#entries.delete(id);
      else if (!last || last.track.oldAt < now) silent.push({ id, heardAt });
    }
    if (silent.length <= MAX_SILENT) return;
    for (const { id } of silent.sort((a, b) => b.heardAt - a.heardAt).slice(MAX_SILENT)) this.#entries.delete(id);
  }

  /** Returns the seconds of silence that a target's edits outlast. One that has had no track may be of any kind. */
  #lapseOf(track: Track | undefined): number {
    const stay = track && this.#expiry[track.identity.kind];
    return Math.max(EDITS_OUTLAST_S, stay ? Math.max(stay.moving, stay.standing) : longestStay(this.#expiry));
  }
}
