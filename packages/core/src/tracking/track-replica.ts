import { BLANK_IDENTITY } from './report-fields.ts';
import { nameHash, NO_CELL, type TrackChanges, TrackTable } from './track-index.ts';
import { copyRow } from './track-row.ts';
import type { Area, Track, Traffic } from './track.ts';

/** Another thread follows the live tracks by asking for what has changed since the version that it has. */
export class TrackReplica extends TrackTable implements Traffic {
  version = 0;
  readonly #ids: (string | undefined)[] = [];
  /** An identity stays as JSON until it is first needed. */
  readonly #identities: (Track['identity'] | string | undefined)[] = [];
  readonly #nameHashes: number[] = [];

  apply({ version, slots, cells, rows, identities }: TrackChanges): void {
    this.version = version;
    this.reserve((slots.at(-1) ?? -1) + 1);
    for (const list of [this.#ids, this.#identities]) while (list.length < this.objects.length) list.push(undefined);
    while (this.#nameHashes.length < 2 * this.objects.length) this.#nameHashes.push(-1);
    slots.forEach((slot, i) => {
      copyRow(rows, i, this.rows, slot);
      this.objects[slot] = undefined;
      this.grid.move(slot, cells[i]);
      if (cells[i] === NO_CELL) this.#name(slot, undefined, undefined, false);
    });
    const { ids, json, emergencies, nameHashes } = identities;
    identities.slots.forEach((slot, i) => {
      this.#name(slot, ids[i], json[i], emergencies[i]);
      this.#nameHashes[2 * slot] = nameHashes[2 * i];
      this.#nameHashes[2 * slot + 1] = nameHashes[2 * i + 1];
    });
  }

  *scan(wanted: Area | ReadonlySet<string>): Iterable<Track> {
    for (const slots of 'x' in wanted ? this.grid.around(wanted) : [this.#slotsNamed(wanted)])
      for (const slot of slots) if (this.#ids[slot] !== undefined) yield this.trackIn(slot);
  }

  #slotsNamed(texts: ReadonlySet<string>): number[] {
    const slots = [...texts].flatMap((id) => this.slots.get(id) ?? []);
    const hashes = new Set(Array.from(texts, nameHash));
    // Nearly every hash is ruled out by its last bits, which is far quicker than asking the set.
    const lastBits = new Uint8Array(2 ** 14);
    for (const hash of hashes) lastBits[hash & (lastBits.length - 1)] = 1;
    for (let i = 0; i < this.#nameHashes.length; i++) {
      const hash = this.#nameHashes[i];
      if (lastBits[hash & (lastBits.length - 1)] && hashes.has(hash)) slots.push(i >> 1);
    }
    return slots;
  }

  protected identityIn(slot: number): Track['identity'] {
    const held = this.#identities[slot];
    if (typeof held === 'string') this.#identities[slot] = { id: '', ...BLANK_IDENTITY, ...JSON.parse(held) } as never;
    return this.#identities[slot] as Track['identity'];
  }

  #name(slot: number, id: string | undefined, json: string | undefined, hasEmergency: boolean): void {
    const before = this.#ids[slot];
    // The target that had the slot may have come back in another.
    if (before !== undefined && before !== id && this.slots.get(before) === slot) this.slots.delete(before);
    if (id !== undefined) this.slots.set(id, slot);
    this.#ids[slot] = id;
    this.#identities[slot] = json;
    this.grid.markEmergency(slot, hasEmergency);
  }
}
