import { parseGeoJson } from '@datablock/core';
import { useRef, useState } from 'preact/hooks';
import { saveOwnMap } from '../../store/storage.ts';
import { Button } from '../../ui/controls.tsx';
import { bidiIsolated, countText } from '../../ui/format.ts';
import { useLatest, useStore } from '../../ui/hooks.ts';

/** Parsing and drawing a larger GeoJSON file would stall the traffic. */
const MAX_MEGABYTES = 20;

/** Opens the user's GeoJSON, which never leaves the browser. A bad file leaves the previous map in place. */
export function OwnMapPicker() {
  const store = useStore();
  const map = useLatest(store.ownMap);
  const input = useRef<HTMLInputElement>(null);
  const [problem, setProblem] = useState<string>();

  function show(next: typeof map) {
    store.ownMap.next(next);
    setProblem(saveOwnMap(store) ? undefined : 'The browser has no room to keep it, so it lasts until you reload.');
  }

  async function open(picker: HTMLInputElement) {
    const file = picker.files?.[0];
    if (!file) return;
    try {
      if (file.size > MAX_MEGABYTES * 1e6) throw new Error(`it is larger than ${MAX_MEGABYTES} MB`);
      show(parseGeoJson(await file.text()));
    } catch (error) {
      setProblem(`${bidiIsolated(file.name)} cannot be shown: ${(error as Error).message}.`);
    }
    // Clearing the input lets the user pick the same file again after mending it.
    picker.value = '';
  }

  return (
    <>
      <div class="row">
        <span>Own map{map && `: ${countText(map.features.length, 'shape')}`}</span>
        {map && <Button onClick={() => show(undefined)}>Remove</Button>}
        <Button onClick={() => input.current?.click()}>Open GeoJSON</Button>
        <input
          ref={input}
          type="file"
          accept=".geojson,.json"
          hidden
          onChange={({ currentTarget }) => void open(currentTarget)}
        />
      </div>
      {problem && (
        <p class="warning" role="alert">
          {problem}
        </p>
      )}
    </>
  );
}
