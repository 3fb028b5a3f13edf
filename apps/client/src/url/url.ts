import { auditTime, fromEvent, merge, startWith } from 'rxjs';
import type { Store } from '../store/store.ts';
import { URL_KEYS } from './keys.ts';

/** Safari refuses more than 100 changes of the URL in 30 seconds. */
const WRITE_EVERY_MS = 400;

export function readFragment(store: Store, fragment: string): void {
  const given = new URLSearchParams(fragment.replace(/^#/, ''));
  for (const [name, key] of Object.entries(URL_KEYS)) key.read(store, given.get(name) ?? undefined);
}

/** Returns the fragment updated from the store. Keys that the page does not know are kept. */
export function writeFragment(store: Store, fragment: string): string {
  const keys = new URLSearchParams(fragment.replace(/^#/, ''));
  for (const [name, key] of Object.entries(URL_KEYS)) {
    const text = key.write(store);
    if (text === undefined) keys.delete(name);
    else keys.set(name, text);
  }
  // A link reads best with the `map` key first, though a replay writes its time earlier.
  const inOrder = [...keys].sort(([a], [b]) => Number(b === 'map') - Number(a === 'map'));
  // Slashes, commas, colons and semicolons are legal in a fragment, and easier to read.
  const text = new URLSearchParams(inOrder).toString().replace(/%2F|%2C|%3A|%3B/g, decodeURIComponent);
  return text && `#${text}`;
}

export function syncWithUrl(store: Store): void {
  let known: string | undefined;
  fromEvent(window, 'hashchange')
    .pipe(startWith(undefined))
    .subscribe(() => readFragment(store, (known = location.hash)));

  merge(...Object.values(URL_KEYS).map((key) => key.changes(store)))
    .pipe(auditTime(WRITE_EVERY_MS))
    .subscribe(() => {
      // A fragment that the user has just typed must not be overwritten before its event arrives.
      if (location.hash !== known) return;
      const fragment = writeFragment(store, known);
      if (fragment !== known) history.replaceState(null, '', location.pathname + location.search + fragment);
      known = location.hash;
    });
}
