import { SHORTCUTS } from './shortcuts.ts';

export function HelpPanel() {
  return (
    <div class="body help" tabIndex={0} role="group" aria-label="Keyboard shortcuts">
      <p class="muted">
        Click a target to select it, and drag a label to pin it. Drag with the right button, or twist two fingers, to
        turn the map. While the map has the focus, arrow keys pan.
      </p>
      <dl>
        {SHORTCUTS.map(({ keys, shown = keys.join(' '), does }) => (
          <div key={does}>
            <dt>
              <kbd>{shown}</kbd>
            </dt>
            <dd>{does}</dd>
          </div>
        ))}
      </dl>
      <p>
        <a href="licenses.txt" target="_blank">
          Licences
        </a>
      </p>
    </div>
  );
}
