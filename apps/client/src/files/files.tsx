import { useRef } from 'preact/hooks';
import { Export } from '../export/export.tsx';
import { Button, Group } from '../panels/controls.tsx';
import { usePageState } from '../panels/use-state.ts';
import './files.css';
import { MAX_MEGABYTES, NOT_FOR_OUTLINES } from './limits.ts';
import { openFile } from './open.ts';

/** The drawer by which tracks come into the page and go out of it. */
export function Files() {
  const state = usePageState();
  const input = useRef<HTMLInputElement>(null);
  return (
    <div class="body files">
      <Group name="Open">
        <p class="muted">
          Tracks as CSV, Parquet, GPX, MCAP and more, up to {MAX_MEGABYTES} MB. The file plays for you alone, and never
          leaves the browser. You can also drop it on the map. {NOT_FOR_OUTLINES}
        </p>
        <Button onClick={() => input.current?.click()}>Open a file</Button>
        <input
          ref={input}
          type="file"
          hidden
          onChange={({ currentTarget }) => {
            openFile(state, [...(currentTarget.files ?? [])]);
            state.drawer.next(undefined);
          }}
        />
      </Group>
      <Export />
    </div>
  );
}
