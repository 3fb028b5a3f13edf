import { MODES } from '@datablock/core';
import { MAX_K, parseMaxLabels } from '../state/url-keys.ts';
import { useLatest, usePageState } from './use-state.ts';

const MODE_TEXTS = {
  declutter: { name: 'Declutter', hint: 'Hide labels rather than let them overlap' },
  all: { name: 'All', hint: 'Show every label, with as little overlap as can be' },
};

export function LabelControls() {
  const state = usePageState();
  const { mode, maxLabels } = useLatest(state.settings);
  return (
    <section class="panel controls" aria-label="Labels">
      <div class="segments" role="radiogroup" aria-label="Label mode">
        {MODES.map((option) => (
          <label key={option} title={MODE_TEXTS[option].hint}>
            <input type="radio" name="mode" checked={option === mode} onChange={() => state.choose({ mode: option })} />
            <span>{MODE_TEXTS[option].name}</span>
          </label>
        ))}
      </div>
      <label class="field">
        Most labels
        <input
          type="number"
          min={1}
          max={MAX_K}
          placeholder="any"
          disabled={mode === 'all'}
          value={maxLabels ?? ''}
          onInput={({ currentTarget }) => state.choose({ maxLabels: parseMaxLabels(currentTarget.value) })}
        />
      </label>
    </section>
  );
}
