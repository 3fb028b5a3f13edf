import type { Subscription } from 'rxjs';
import { reveal } from '../../store/actions.ts';
import type { Store } from '../../store/store.ts';
import { bidiIsolated, nameOf } from '../../ui/format.ts';
import { Acknowledgements } from './acknowledgements.ts';
import { chime } from './chime.ts';
import { type AlertEntry, matchEntries, titleOf } from './entries.ts';

/** Targets that come together share a notification, which names this many of them. */
const MAX_NAMED = 4;

/** Sounds and notifies once for each new match of the viewer's own watch. It needs no frames, so it works in a hidden tab. */
export function notifyOfMatches(store: Store): Subscription {
  const told = new Acknowledgements();
  return store.watchMatches.subscribe((matches) => {
    const entries = matchEntries(matches, 'own');
    told.update(entries, performance.now() / 1000);
    const fresh = entries.filter((entry) => !told.has(entry));
    for (const entry of fresh) told.add(entry);
    if (fresh.length === 0 || !store.preferences.value.notify) return;
    chime();
    notify(store, fresh);
  });
}

function notify(store: Store, entries: AlertEntry[]): void {
  if (!('Notification' in window) || Notification.permission !== 'granted') return;
  const lines = entries
    .slice(0, MAX_NAMED)
    .map((entry) => `${bidiIsolated(nameOf({ id: entry.ids[0], name: entry.match?.name }))}: ${titleOf(entry)}`);
  if (entries.length > MAX_NAMED) lines.push(`and ${entries.length - MAX_NAMED} more`);
  const body = lines.join('\n');
  try {
    // The tag keeps two tabs from saying the same thing twice.
    const notification = new Notification('datablock', { body, tag: body });
    notification.onclick = () => {
      window.focus();
      reveal(store, entries[0].ids[0]);
      notification.close();
    };
  } catch {
    // Browsers on phones let only a service worker notify, so there the sound and the list have to do.
  }
}
