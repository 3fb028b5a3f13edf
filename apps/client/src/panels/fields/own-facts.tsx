import type { Identity } from '@datablock/core';
import { useRef } from 'preact/hooks';
import { isEditableFor, whyNotEditable } from '../../store/editing.ts';
import { useCommand, useLatest, useStore } from '../../ui/hooks.ts';

/** Lists a target's own fields. One that can be edited is a button, and is listed even while it has no value. */
export function OwnFacts({ identity: { id, kind, own = {} } }: { identity: Identity }) {
  const store = useStore();
  const fields = useLatest(store.profile)?.fields ?? {};
  useLatest(store.hello);
  const list = useRef<HTMLDListElement>(null);
  useCommand('edit', () => list.current?.querySelector('button')?.focus());
  // The selection panel is drawn again several times a second, so this follows the playback too.
  const obstacle = whyNotEditable(store);
  const specs = new Map(Object.entries(fields));
  const isEditable = (name: string) => !obstacle && isEditableFor(kind, specs.get(name));
  const names = Object.keys({ ...fields, ...own }).filter((name) => name in own || isEditable(name));
  const hint = store.hello.value?.live && [...specs.values()].some((spec) => isEditableFor(kind, spec)) && obstacle;

  function edit(field: string, button: HTMLElement) {
    const { left, top, width: w, height: h } = button.getBoundingClientRect();
    store.editing.next({ id, field, anchor: { left, top, w, h } });
  }

  return (
    <>
      {names.length > 0 && (
        <dl ref={list} class="facts own-facts">
          {names.map((name) => {
            const [title, text] = [specs.get(name)?.title ?? name, name in own ? String(own[name]) : undefined];
            return (
              <div key={name} class="wide">
                <dt>{title}</dt>
                <dd>
                  {isEditable(name) ? (
                    <button
                      type="button"
                      class="button"
                      aria-haspopup="dialog"
                      aria-label={`${title}: ${text ?? 'not set'}`}
                      onClick={({ currentTarget }) => edit(name, currentTarget)}
                    >
                      <bdi class={text === undefined ? 'muted' : undefined}>{text ?? 'set'}</bdi>
                    </button>
                  ) : (
                    <bdi>{text}</bdi>
                  )}
                </dd>
              </div>
            );
          })}
        </dl>
      )}
      {hint && <p class="muted">{hint}</p>}
    </>
  );
}
