import { Button, CloseButton } from '../panels/controls.tsx';
import { useLatest, usePageState } from '../panels/use-state.ts';
import './files.css';
import { closeFile, stopOpening } from './open.ts';

const PROGRESS_EVERY_MS = 100;

/** The file that is playing, and any that is on its way or was refused. */
export function FileStatus() {
  const state = usePageState();
  const file = useLatest(state.file);
  const opening = useLatest(state.opening, PROGRESS_EVERY_MS);
  if (!file && !opening) return null;
  return (
    <section class="panel file-status" aria-label="File">
      {file && (
        <div class="row">
          <bdi title={file.name}>{file.name}</bdi>
          <Button onClick={() => closeFile(state)}>Back to the server</Button>
        </div>
      )}
      {file && file.notices.length > 0 && (
        <Messages texts={file.notices} role="status" onClose={() => state.file.next({ ...file, notices: [] })} />
      )}
      {opening && 'problem' in opening && (
        <Messages texts={[opening.problem]} role="alert" onClose={() => stopOpening(state)} />
      )}
      {opening && 'share' in opening && (
        <div class="row">
          <bdi title={opening.name}>{opening.name}</bdi>
          <progress aria-label="Reading the file" value={opening.share} />
          <Button onClick={() => stopOpening(state)}>Cancel</Button>
        </div>
      )}
    </section>
  );
}

function Messages({ texts, role, onClose }: { texts: string[]; role: 'status' | 'alert'; onClose: () => void }) {
  return (
    <div class="messages">
      <div class={role === 'alert' ? 'warning' : 'muted'} role={role} tabIndex={0}>
        {texts.map((text) => (
          <p key={text}>{text}</p>
        ))}
        {texts.some((text) => /--[a-z]/.test(text)) && <p>To give a flag, play the file with "datablock replay".</p>}
      </div>
      <CloseButton name="Dismiss" onClick={onClose} />
    </div>
  );
}
