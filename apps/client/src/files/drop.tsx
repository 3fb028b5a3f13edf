import { useEffect, useState } from 'preact/hooks';
import { usePageState } from '../panels/use-state.ts';
import './files.css';
import { MAX_MEGABYTES, NOT_FOR_OUTLINES } from './limits.ts';
import { openFile } from './open.ts';

/** Takes a file that is dropped anywhere on the page, and says so while one is held over it. */
export function DropZone() {
  const state = usePageState();
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    // Each element that the pointer crosses is entered before the last is left.
    let depth = 0;
    const answer = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      if (event.type === 'dragenter') depth++;
      if (event.type === 'dragleave') depth = Math.max(depth - 1, 0);
      if (event.type === 'drop') {
        depth = 0;
        openFile(state, [...event.dataTransfer.files]);
      }
      setOver(depth > 0);
    };
    const listening = new AbortController();
    for (const type of ['dragenter', 'dragover', 'dragleave', 'drop'] as const)
      addEventListener(type, answer, { signal: listening.signal });
    return () => listening.abort();
  }, [state]);

  if (!isOver) return null;
  return (
    <div class="drop-zone">
      <p>
        Drop a file of tracks to play it here. It may be up to {MAX_MEGABYTES} MB, and never leaves the browser.{' '}
        {NOT_FOR_OUTLINES}
      </p>
    </div>
  );
}
