import type { ServedProfile } from '@datablock/proto';
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BehaviorSubject } from 'rxjs';
import { messageOf } from '../errors.ts';
import { log } from '../log.ts';
import { type LoadedProfile, ProfileError, readProfile } from './profile-file.ts';

/** Files are polled, since change events miss a save by rename, a switched link, and edits on a mounted disk. */
const POLL_MS = 250;

/** While the file has a mistake, this holds the last good profile and the problem. */
export type WatchedProfile = BehaviorSubject<LoadedProfile & { problem?: string }>;

const stampOf = (path: string) =>
  stat(path).then(
    ({ ino, size, mtimeMs, ctimeMs }) => `${ino} ${size} ${mtimeMs} ${ctimeMs}`,
    () => 'missing',
  );

/** Reads a profile, which must be good at first, and reads it again whenever it or one of its layers changes. */
export async function watchProfile(path: string): Promise<WatchedProfile> {
  let stamps = new Map<string, string>();
  function read() {
    stamps = new Map();
    return readProfile(path, async (file) => void stamps.set(file, stamps.get(file) ?? (await stampOf(file))));
  }
  async function hasChanged() {
    for (const [file, stamp] of stamps) if ((await stampOf(file)) !== stamp) return true;
    return false;
  }
  const pause = () => sleep(POLL_MS, undefined, { ref: false });
  const watched: WatchedProfile = new BehaviorSubject<WatchedProfile['value']>(await read());

  async function reload() {
    try {
      watched.next(await read());
      log.info(`${path} was read again`);
    } catch (error) {
      // An editor may be halfway through saving, so a mistake counts only once the files have kept still.
      await pause();
      if (await hasChanged()) return;
      log.error(`${messageOf(error)}; the last good profile stays in force`);
      // Viewers are not told the server's folders.
      const problem = basename(path) + (error instanceof ProfileError ? error.place : `: ${messageOf(error)}`);
      watched.next({ ...watched.value, problem });
    }
  }
  void (async () => {
    for (;;) if (await pause().then(hasChanged)) await reload();
  })();
  return watched;
}

/** Viewers get the profile in this form, and fetch its layers. */
export const servedProfile = ({ profile, layers, problem }: WatchedProfile['value']): ServedProfile => ({
  json: JSON.stringify(profile),
  layerDigests: layers.map(({ digest }) => digest),
  problem,
});
