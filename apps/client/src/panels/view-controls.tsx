import { usePageState } from './use-state.ts';

export function ViewControls() {
  const state = usePageState();
  const zoomBy = (levels: number) => state.move({ zoom: state.view.value.zoom + levels });
  return (
    <div class="panel buttons" role="group" aria-label="View">
      <IconButton name="Zoom in" icon="M3 8h10M8 3v10" onClick={() => zoomBy(1)} />
      <IconButton name="Zoom out" icon="M3 8h10" onClick={() => zoomBy(-1)} />
      <IconButton
        name="Fit the traffic"
        icon="M3 6V3h3M10 3h3v3M13 10v3h-3M6 13H3v-3"
        onClick={() => state.framing.next('traffic')}
      />
    </div>
  );
}

/** `icon` is SVG path data, stroked on a square of 16. */
function IconButton({ name, icon, onClick }: { name: string; icon: string; onClick: () => void }) {
  return (
    <button type="button" class="icon" aria-label={name} title={name} onClick={onClick}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={icon} />
      </svg>
    </button>
  );
}
