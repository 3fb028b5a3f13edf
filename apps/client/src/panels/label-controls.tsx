import { MAX_LABELS } from '../store/limits.ts';
import { NumberField, Segments } from '../ui/controls.tsx';
import { useLatest, useStore } from '../ui/hooks.ts';

export function LabelControls() {
  const store = useStore();
  const { mode, maxLabels } = useLatest(store.settings);
  return (
    <div class="label-controls">
      <Segments
        name="Label mode"
        options={{ declutter: 'Declutter', all: 'All' }}
        value={mode}
        onChange={(mode) => store.choose({ mode })}
      />
      <NumberField
        name="Most labels"
        range={[1, MAX_LABELS]}
        blank="any"
        disabled={mode === 'all'}
        value={maxLabels}
        onChange={(most) => store.choose({ maxLabels: most && Math.floor(most) })}
      />
    </div>
  );
}
