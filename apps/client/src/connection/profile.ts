import type { LayerSpec } from '@datablock/core';
import type { FeatureCollection } from 'geojson';
import { auditTime, combineLatest, distinctUntilChanged, EMPTY, map, retry, switchMap, timer } from 'rxjs';
import { isLayerOn, receiveProfile } from '../store/profile.ts';
import type { Store } from '../store/store.ts';
import { fetchJson } from './fetch-json.ts';

const RETRY_MS = 3000;

/** While a file plays in place of the server's traffic, an idle connection to the server brings the profile's changes. */
export function followProfileDuringFiles(store: Store): void {
  store.file
    .pipe(
      map((file) => file?.server.transport),
      distinctUntilChanged(),
      switchMap((open) => (open && store.profile.value ? open().messages.pipe(retry({ delay: RETRY_MS })) : EMPTY)),
    )
    .subscribe(({ hello, profile }) => (hello ?? profile) && receiveProfile(store, profile ?? hello?.profile));
}

/** Fetches each of the profile's layers when it is first turned on, and publishes those that are on and have come. */
export function loadLayers(store: Store): void {
  const loaded = new Map<string, FeatureCollection | 'loading'>();

  async function load(digest: string, { name }: LayerSpec) {
    loaded.set(digest, 'loading');
    try {
      loaded.set(digest, await fetchJson<FeatureCollection>(`layers/${digest}`));
      store.layerProblem.next(undefined);
      publish();
    } catch {
      if (store.layerDigests.value.includes(digest))
        store.layerProblem.next(`The layer ${name} cannot be loaded from the server. Trying again.`);
      timer(RETRY_MS).subscribe(() => {
        loaded.delete(digest);
        store.layerProblem.next(undefined);
        publish();
      });
    }
  }

  function publish() {
    const [specs, digests] = [store.profile.value?.layers ?? [], store.layerDigests.value];
    for (const digest of loaded.keys()) if (!digests.includes(digest)) loaded.delete(digest);
    const shown = specs.flatMap((spec, i) => {
      if (!isLayerOn(spec, store.preferences.value.layers)) return [];
      const features = loaded.get(digests[i]);
      if (!features) void load(digests[i], spec);
      return typeof features === 'object' ? { spec, features } : [];
    });
    if (shown.length + store.layers.value.length > 0) store.layers.next(shown);
  }

  // The profile and its digests are set one after the other, and must be read together.
  combineLatest([store.layerDigests, store.preference('layers')])
    .pipe(auditTime(0))
    .subscribe(publish);
}
