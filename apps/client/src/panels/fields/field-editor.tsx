import {
  clamp,
  FOOT,
  KNOT,
  OWN_LIMITS,
  type OwnFieldSpec,
  type OwnValue,
  ownValueProblem,
  parseOwnValue,
  type PlannedTarget,
} from '@datablock/core';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { targetWithId } from '../../store/actions.ts';
import { whyNotEditable } from '../../store/editing.ts';
import type { Editing } from '../../store/types.ts';
import { Button } from '../../ui/controls.tsx';
import { nameOf, sentence } from '../../ui/format.ts';
import { useLatest, useStore } from '../../ui/hooks.ts';

const GAP_PX = 4;
const PAGE_ROWS = 8;
const TIMEOUT_MS = 10_000;

export function FieldEditor() {
  const store = useStore();
  const editing = useLatest(store.editing);
  const spec = useLatest(store.profile)?.fields[editing?.field ?? ''];
  if (!editing || !spec?.editable) return null;
  return <OpenEditor key={`${editing.field} ${editing.id}`} editing={editing} spec={spec} />;
}

/** Resolves to the server's refusal, if there is one. */
async function sendEdit(id: string, field: string, value: OwnValue | null): Promise<string | undefined> {
  try {
    const response = await fetch(`api/targets/${encodeURIComponent(id)}`, {
      method: 'PATCH',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify({ [field]: value }),
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    return response.ok ? undefined : (await response.text()).trim() || response.statusText;
  } catch {
    return 'the server did not answer, and may not have the change';
  }
}

/** A list opens at the field's value, or else at the choice nearest to what the aircraft is doing. */
function firstChoice(choices: readonly OwnValue[], { controls }: OwnFieldSpec, field: string, target?: PlannedTarget) {
  const at = choices.findIndex((choice) => choice === target?.identity.own?.[field]);
  if (at >= 0 || !controls || !target) return Math.max(at, 0);
  const { altitude = 0, speed = 0, course = 0 } = target.state;
  const present = { level: altitude / FOOT / 100, speed: speed / KNOT, heading: course }[controls];
  const misses = choices.map((choice) => Math.abs(Number(choice) - present));
  return misses.indexOf(Math.min(...misses));
}

/** The editor is no `.panel`, since labels keep off those, and the one that was clicked should stay where it is. */
function OpenEditor({ editing, spec }: { editing: Editing; spec: OwnFieldSpec & { title?: string } }) {
  const store = useStore();
  const { id, field, anchor } = editing;
  const [target] = useState(() => targetWithId(store.renderState.value?.plan, id));
  const value = target?.identity.own?.[field];
  const choices = spec.choices ?? (spec.type === 'boolean' ? [true, false] : undefined);
  const [text, setText] = useState(choices ? '' : String(value ?? ''));
  const [chosen, setChosen] = useState(() => (choices ? firstChoice(choices, spec, field, target) : 0));
  const [problem, setProblem] = useState<string>();
  const [root, input] = [useRef<HTMLDivElement>(null), useRef<HTMLInputElement>(null)];
  const offered = choices && choicesFor(text, choices);
  const title = spec.title ?? field;
  const close = () => store.editing.value === editing && store.editing.next(undefined);

  async function set(next: OwnValue | null) {
    const refusal =
      whyNotEditable(store) ??
      (next === null ? undefined : ownValueProblem(next, spec)) ??
      (await sendEdit(id, field, next));
    if (refusal) setProblem(sentence(refusal));
    else close();
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.isComposing) return;
    if (event.key === 'Enter') void set(offered?.[chosen] ?? parseOwnValue(text, spec));
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: PAGE_ROWS, PageUp: -PAGE_ROWS }[event.key];
    if (step && offered?.length) setChosen(clamp(chosen + step, 0, offered.length - 1));
    if (step ?? event.key === 'Enter') event.preventDefault();
  }

  // The editor lies below what opened it, or above where there is no room.
  useLayoutEffect(() => {
    const element = root.current as HTMLDivElement;
    const { width, height } = element.getBoundingClientRect();
    const below = anchor.top + anchor.h + GAP_PX;
    element.style.left = `${clamp(anchor.left - 2 * GAP_PX, 0, Math.max(innerWidth - width - GAP_PX, 0))}px`;
    element.style.top = `${below + height <= innerHeight ? below : Math.max(anchor.top - GAP_PX - height, 0)}px`;
  }, [anchor, problem]);
  useLayoutEffect(() => {
    const [opener, element] = [document.activeElement, root.current];
    input.current?.focus();
    input.current?.select();
    element?.querySelector('[aria-selected=true]')?.scrollIntoView({ block: 'center' });
    return () => {
      if (opener instanceof HTMLElement && element?.contains(document.activeElement)) opener.focus();
    };
  }, []);
  useEffect(
    () => root.current?.querySelector('[aria-selected=true]')?.scrollIntoView({ block: 'nearest' }),
    [chosen, text],
  );
  useEffect(() => {
    const closeIfOutside = ({ target }: Event) => root.current?.contains(target as Node) || close();
    addEventListener('pointerdown', closeIfOutside, { capture: true });
    return () => removeEventListener('pointerdown', closeIfOutside, { capture: true });
  }, [editing]);

  const name = nameOf(target?.identity ?? { id });
  return (
    <div ref={root} class="field-editor" role="dialog" aria-label={`${title} of ${name}`}>
      <p class="muted">
        <bdi class="name">{name}</bdi> <bdi>{title}</bdi>
      </p>
      <input
        ref={input}
        type="text"
        aria-label={title}
        aria-invalid={problem !== undefined}
        {...(offered && {
          role: 'combobox',
          'aria-expanded': offered.length > 0,
          'aria-controls': 'choices',
          'aria-activedescendant': offered.length > 0 ? `choice-${chosen}` : undefined,
        })}
        // A phone's keyboard would cover the list.
        inputMode={choices ? 'none' : undefined}
        placeholder={choices && 'Type or choose'}
        autocomplete="off"
        spellcheck={false}
        enterkeyhint="done"
        maxLength={OWN_LIMITS.text}
        value={text}
        onInput={({ currentTarget }) => {
          setText(currentTarget.value);
          setChosen(0);
          setProblem(undefined);
        }}
        onKeyDown={onKeyDown}
      />
      {offered && (
        <ul id="choices" role="listbox" aria-label={title} tabIndex={-1} hidden={offered.length === 0}>
          {offered.map((choice, i) => (
            <li
              key={i}
              id={`choice-${i}`}
              role="option"
              aria-selected={i === chosen}
              class={choice === value ? 'name current' : 'name'}
              onClick={() => void set(choice)}
            >
              <bdi>{String(choice)}</bdi>
            </li>
          ))}
        </ul>
      )}
      {problem && (
        <p class="alert" role="alert">
          {problem}
        </p>
      )}
      <div class="actions">
        {!choices && <Button onClick={() => void set(parseOwnValue(text, spec))}>Set</Button>}
        {value !== undefined && <Button onClick={() => void set(null)}>Remove</Button>}
      </div>
    </div>
  );
}

/** Typing narrows the list to the choices that start so. One that is typed in full comes first, even as `080` for 80. */
function choicesFor(text: string, choices: readonly OwnValue[]): OwnValue[] {
  const typed = text.trim().toLowerCase();
  const isTyped = (choice: OwnValue) =>
    typed !== '' && (choice === Number(typed) || String(choice).toLowerCase() === typed);
  const starts = (choice: OwnValue) => !isTyped(choice) && String(choice).toLowerCase().startsWith(typed);
  return [...choices.filter(isTyped), ...choices.filter(starts)];
}
