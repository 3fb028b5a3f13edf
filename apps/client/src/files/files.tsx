import { useEffect, useRef, useState } from 'preact/hooks';
import { ExportForm } from '../export/export.tsx';
import { toggleDrawer } from '../store/actions.ts';
import type { TableFile } from '../store/types.ts';
import { Button, CloseButton, Group } from '../ui/controls.tsx';
import { sentence } from '../ui/format.ts';
import { useLatest, useStore } from '../ui/hooks.ts';
import { withoutFlags } from './corrections.ts';
import { MAX_MEGABYTES, NOT_FOR_OUTLINES } from './limits.ts';
import { cancelOpening, closeFile, openFile, tableOf } from './open.ts';

export function FilesPanel() {
  const store = useStore();
  const input = useRef<HTMLInputElement>(null);
  return (
    <div class="body files">
      <Group name="Open">
        <p class="muted">
          Tracks as CSV, Excel, Parquet, GPX, MCAP and more, up to {MAX_MEGABYTES} MB. The file plays for you alone, and
          never leaves the browser. You can also drop it on the map. {NOT_FOR_OUTLINES}
        </p>
        <Button onClick={() => input.current?.click()}>Open a file</Button>
        <input
          ref={input}
          type="file"
          hidden
          onChange={({ currentTarget }) => {
            openFile(store, [...(currentTarget.files ?? [])]);
            store.drawer.next(undefined);
          }}
        />
      </Group>
      <ExportForm />
    </div>
  );
}

/** Opens a file that is dropped anywhere on the page, and shows a hint while one is dragged over it. */
export function DropZone() {
  const store = useStore();
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    // Drag events are counted, because the pointer enters each element before it leaves the last.
    let depth = 0;
    const answer = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      if (event.type === 'dragenter') depth++;
      if (event.type === 'dragleave') depth = Math.max(depth - 1, 0);
      if (event.type === 'drop') {
        depth = 0;
        openFile(store, [...event.dataTransfer.files]);
      }
      setOver(depth > 0);
    };
    const listening = new AbortController();
    for (const type of ['dragenter', 'dragover', 'dragleave', 'drop'] as const)
      addEventListener(type, answer, { signal: listening.signal });
    return () => listening.abort();
  }, [store]);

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

const PROGRESS_EVERY_MS = 100;

export function FileStatus() {
  const store = useStore();
  const file = useLatest(store.file);
  const pendingFile = useLatest(store.pendingFile, PROGRESS_EVERY_MS);
  const drawer = useLatest(store.drawer);
  if (!file && !pendingFile) return null;
  const table = tableOf(pendingFile, file);
  return (
    <section class="panel file-status" aria-label="File">
      {file && (
        <div class="row">
          <bdi title={file.name}>{file.name}</bdi>
          <Button onClick={() => closeFile(store)}>Back to the server</Button>
        </div>
      )}
      {file && file.notices.length > 0 && (
        <Messages
          texts={file.notices}
          table={file.table}
          role="status"
          onClose={() => store.file.next({ ...file, notices: [] })}
        />
      )}
      {pendingFile && 'problem' in pendingFile && (
        <Messages
          texts={[pendingFile.problem]}
          table={pendingFile.table}
          role="alert"
          onClose={() => cancelOpening(store)}
        />
      )}
      {pendingFile && 'share' in pendingFile && (
        <div class="row">
          <bdi title={pendingFile.name}>{pendingFile.name}</bdi>
          <progress aria-label="Reading the file" value={pendingFile.share} />
          <Button onClick={() => cancelOpening(store)}>Cancel</Button>
        </div>
      )}
      {table && (
        <Button pressed={drawer === 'columns'} onClick={() => toggleDrawer(store, 'columns')}>
          Columns
        </Button>
      )}
    </section>
  );
}

interface MessagesProps {
  texts: string[];
  table?: TableFile;
  role: 'status' | 'alert';
  onClose: () => void;
}

function Messages({ texts: given, table, role, onClose }: MessagesProps) {
  const texts = table ? given.map(withoutFlags) : given;
  return (
    <div class="messages">
      <div class={role === 'alert' ? 'warning' : 'muted'} role={role} tabIndex={0}>
        {texts.map((text) => (
          <p key={text}>{role === 'status' ? sentence(text) : text}</p>
        ))}
        {texts.some((text) => /--[a-z]/.test(text)) && <p>To give a flag, play the file with "datablock replay".</p>}
      </div>
      <CloseButton name="Dismiss" onClick={onClose} />
    </div>
  );
}
