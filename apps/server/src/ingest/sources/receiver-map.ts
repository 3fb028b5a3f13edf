/** A receiver's own map has more than its traffic: its site, and with tar1090 a database of aircraft and a range outline. */
import type { LonLat, Report } from '@datablock/core';
import { validate } from '@datablock/feeds';
import { LRUCache } from 'lru-cache';
import * as z from 'zod';
import { monotonicNow } from '../../clock.ts';
import { ignoreError } from '../../errors.ts';
import { unpackedText } from '../../reference/data-folder.ts';

const ADDRESS = /^[\da-f]{6}$/;
/** The folder's name changes with each update of the database. */
const DATABASE_FOLDER = /\bdatabaseFolder\s*=\s*["'](\w[\w.-]*)["']/;
/** A file that failed is asked for again after this many seconds, and one that the map lacks after an hour. */
const RETRY_S = { failed: 60, lacking: 3600 };
/** The whole database has 5 MB, as it is served. */
const CACHE = { addresses: 20_000, bytes: 16 * 2 ** 20 };

const [latitude, longitude] = [z.number().min(-90).max(90), z.number().min(-180).max(180)];
const receiverJson = z.object({ lat: latitude, lon: longitude });
const outlineJson = z.object({
  actualRange: z.object({
    last24h: z.object({ points: z.array(z.tuple([latitude, longitude], z.unknown())).max(1000) }),
  }),
});
const text = z.string().optional().catch(undefined);
/** An entry has a registration, a type, flags of which the first is "military", and the type in words. */
const databaseEntry = z.tuple([text, text, text, text], z.unknown());

type Entry = Pick<Report, 'registration' | 'type' | 'military' | 'model'>;

/** Nothing here delays a poll or fails it. What has been fetched by then is used, and the rest at a later poll. */
export class ReceiverMap {
  site: LonLat | undefined;
  readonly #download: (path: string) => Promise<Buffer>;
  readonly #entries = new LRUCache<string, Entry>({ max: CACHE.addresses });
  readonly #files = new LRUCache<string, Buffer>({ maxSize: CACHE.bytes, sizeCalculation: ({ length }) => length + 1 });
  #folder: string | undefined;
  #outlineRequest: Promise<unknown> | undefined;
  readonly #dueAt = { site: -Infinity, database: -Infinity };

  /** `download` takes a path relative to the map's page. */
  constructor(download: (path: string) => Promise<Buffer>) {
    this.#download = download;
  }

  /** Fills in what the database knows and the reports leave out. */
  complete(reports: Report[]): void {
    const wanted: string[] = [];
    for (const report of reports) {
      if (!ADDRESS.test(report.id) || (report.registration && report.type)) continue;
      const entry = this.#entries.get(report.id);
      if (entry) Object.assign(report, { ...entry, ...definedIn(report) });
      else wanted.push(report.id);
    }
    if (!this.site) this.#whenDue('site', () => this.#readSite());
    if (wanted.length > 0) this.#whenDue('database', () => this.#readEntries(wanted));
  }

  /** readsb keeps an outline of its own, which also covers the time before this server started. */
  async outline(): Promise<LonLat[] | undefined> {
    // However many viewers ask, the receiver gets one request at a time.
    this.#outlineRequest ??= this.#json('data/outline.json')
      .catch(ignoreError)
      .finally(() => (this.#outlineRequest = undefined));
    const { data } = outlineJson.safeParse(await this.#outlineRequest);
    return data?.actualRange.last24h.points.map(([lat, lon]) => [lon, lat]);
  }

  /** A job resolves to the seconds until it may run again. */
  #whenDue(job: 'site' | 'database', run: () => Promise<number>): void {
    if (monotonicNow() < this.#dueAt[job]) return;
    this.#dueAt[job] = Infinity;
    void run()
      .catch(() => RETRY_S.failed)
      .then((seconds) => (this.#dueAt[job] = monotonicNow() + seconds));
  }

  async #json(path: string): Promise<unknown> {
    return JSON.parse(unpackedText(await this.#download(path)));
  }

  async #readSite(): Promise<number> {
    const { data } = receiverJson.safeParse(await this.#json('data/receiver.json'));
    if (data && (data.lat !== 0 || data.lon !== 0)) this.site = [data.lon, data.lat];
    return RETRY_S.lacking;
  }

  async #readEntries(ids: string[]): Promise<number> {
    this.#folder ??= DATABASE_FOLDER.exec(unpackedText(await this.#download('./')))?.[1];
    if (!this.#folder) return RETRY_S.lacking;
    try {
      await this.#descend('', ids);
    } catch (error) {
      this.#folder = undefined;
      throw error;
    }
    return 0;
  }

  /** The database is a tree of files, each named by the digits that its addresses start with. */
  async #descend(parent: string, ids: string[]): Promise<void> {
    const prefixOf = (id: string) => id.slice(0, parent.length + 1).toUpperCase();
    for (const prefix of new Set(ids.map(prefixOf))) {
      const path = `${this.#folder}/${prefix}.js`;
      const bytes = this.#files.get(path) ?? (await this.#download(path));
      const file = JSON.parse(unpackedText(bytes)) as Record<string, unknown>;
      this.#files.set(path, bytes);
      const children: unknown[] = Array.isArray(file.children) && prefix.length < 5 ? file.children : [];
      const deeper: string[] = [];
      for (const id of ids.filter((id) => prefixOf(id) === prefix)) {
        const stored = file[id.slice(prefix.length).toUpperCase()];
        if (!stored && children.includes(id.slice(0, prefix.length + 1).toUpperCase())) deeper.push(id);
        else this.#entries.set(id, entryOf(id, stored));
      }
      await this.#descend(prefix, deeper);
    }
  }
}

const definedIn = (fields: object) =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));

function entryOf(id: string, stored: unknown): Entry {
  const [registration, type, flags, model] = databaseEntry.safeParse(stored).data ?? [];
  const valid = validate({ id, time: 0, registration, type, model, military: flags?.startsWith('1') || undefined });
  if (typeof valid === 'string') return {};
  return definedIn({
    registration: valid.registration,
    type: valid.type,
    model: valid.model,
    military: valid.military,
  });
}
