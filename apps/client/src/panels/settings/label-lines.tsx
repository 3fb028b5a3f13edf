import {
  BUILT_IN_FIELDS,
  dataBlockLines,
  FOOT,
  KINDS,
  KNOT,
  type LabelRule,
  labelRuleOf,
  type PlannedTarget,
  type Profile,
} from '@datablock/core';
import { useState } from 'preact/hooks';
import { testText } from '../../store/filter.ts';
import { basisOf, editedLines, linesProblem, uneditedLines } from '../../store/profile.ts';
import type { Store } from '../../store/store.ts';
import { Button, Group } from '../../ui/controls.tsx';
import { sentence } from '../../ui/format.ts';
import { useLatest, useRenderState, useStore } from '../../ui/hooks.ts';
import { saveFile } from '../../ui/save-file.ts';

const KIND_NAMES = { aircraft: 'aircraft', vessel: 'vessels', vehicle: 'vehicles' };

type Sample = Pick<PlannedTarget, 'identity' | 'state'>;

/** The preview falls back on this target while none in view has the chosen label. */
const sampleOf = (key: string): Sample => ({
  identity: { id: '1', kind: KINDS.find((kind) => kind === key) ?? 'aircraft', name: 'EXAMPLE' },
  state: key === 'vessel' || key === 'vehicle' ? { speed: 12 * KNOT } : { altitude: 35_000 * FOOT, speed: 450 * KNOT },
});

function titleOf({ name, when = {} }: LabelRule, i: number): string {
  const tests = Object.entries(when).map(([field, test]) => `${field} ${testText(test)}`);
  return `${i + 1}. ${name ?? (tests.join(', ') || 'every target')}`;
}

/** Returns the key of the label that a target has: the index of the profile's rule, or else its kind. */
function keyOf({ identity, state }: Sample, { settings, profile }: Store): string {
  const { style } = settings.value;
  const index = style.rules?.indexOf(labelRuleOf(identity, state, style) ?? {}) ?? -1;
  return index >= 0 && index < (profile.value?.labels.length ?? 0) ? String(index) : identity.kind;
}

/** Edits the lines of one label at a time. Whatever is valid shows on the map at once, for this viewer alone. */
export function LabelLines() {
  const store = useStore();
  const profile = useLatest(store.profile);
  const { style, selected } = useLatest(store.settings);
  const edited = editedLines(profile, useLatest(store.preferences).lineEdits);
  const inView = useRenderState()?.frame.targets ?? [];
  const find = (test: (target: PlannedTarget) => boolean) => inView.find(({ target }) => test(target))?.target;
  const chosen = find(({ identity }) => identity.id === selected);
  const rules = profile?.labels ?? [];
  const [picked, setPicked] = useState(() => keyOf(chosen ?? find(() => true) ?? sampleOf('aircraft'), store));
  const key = Number(picked) >= rules.length ? 'aircraft' : picked;
  // What is being typed stays as it is, even while it is no valid template.
  const [draft, setDraft] = useState<{ text: string; problem?: string; profile?: Profile }>();
  const typed = draft?.profile === profile ? draft : undefined;
  const lines = edited[key] ?? uneditedLines(profile, key, style);
  const sample =
    (chosen && keyOf(chosen, store) === key ? chosen : find((other) => keyOf(other, store) === key)) ?? sampleOf(key);
  const preview = dataBlockLines(sample.identity, sample.state, { ...style, detail: 'standard', rules: [{ lines }] });

  function change(text: string | undefined) {
    const others = Object.fromEntries(Object.entries(edited).filter(([other]) => other !== key));
    const next = text === undefined ? others : { ...others, [key]: text.split('\n').filter((line) => line.trim()) };
    const problem = linesProblem(profile, next);
    setDraft(text === undefined ? undefined : { text, problem, profile });
    if (!problem) store.prefer({ lineEdits: { basedOn: basisOf(profile), lines: next } });
  }

  function save() {
    const whole = { version: 1, ...profile, labels: style.rules ?? [] };
    const parts = Object.entries(whole).filter(([, value]) => !['[]', '{}'].includes(JSON.stringify(value)));
    const text = `${JSON.stringify(Object.fromEntries(parts), null, 2)}\n`;
    saveFile(new File([text], 'profile.json', { type: 'application/json' }));
  }

  return (
    <Group name="Label lines">
      <div class="group label-lines">
        <select
          aria-label="Label to edit"
          value={key}
          onChange={({ currentTarget }) => {
            setPicked(currentTarget.value);
            setDraft(undefined);
          }}
        >
          {rules.map((rule, i) => (
            <option key={i} value={i}>
              {titleOf(rule, i)}
            </option>
          ))}
          {KINDS.map((kind) => (
            <option key={kind} value={kind}>
              {rules.length > 0 ? 'Other' : 'All'} {KIND_NAMES[kind]}
            </option>
          ))}
        </select>
        <textarea
          aria-label="Lines"
          aria-invalid={typed?.problem !== undefined}
          rows={lines.length + 2}
          spellcheck={false}
          autocapitalize="off"
          value={typed?.text ?? lines.join('\n')}
          onInput={({ currentTarget }) => change(currentTarget.value)}
        />
        {typed?.problem && (
          <p class="warning" role="alert">
            {sentence(typed.problem)}
          </p>
        )}
        <pre class="name" role="img" aria-label={`Preview: ${preview.join(', ')}`}>
          {preview.join('\n')}
        </pre>
        <details>
          <summary class="muted">Fields and formats</summary>
          <p>
            <code>{[...Object.keys(profile?.fields ?? {}), ...BUILT_IN_FIELDS].join(' ')}</code>
          </p>
          <p class="muted">
            A field goes in braces, and may have a unit, <code>{'{speed:km/h}'}</code>; a width,{' '}
            <code>{'{type:4}'}</code>; a stand-in, <code>{"{squawk|'----'}"}</code>; or a condition,{' '}
            <code>{'{course if speed > 0}'}</code>.
          </p>
        </details>
        <div class="actions">
          <Button onClick={save}>Save as profile</Button>
          {(edited[key] ?? typed) && <Button onClick={() => change(undefined)}>Undo my lines</Button>}
        </div>
      </div>
    </Group>
  );
}
