import { useEffect, useRef, useState } from 'preact/hooks';
import { MAX_CHARACTERS } from '../../store/limits.ts';
import { isPhone, useCommand, useStore } from '../../ui/hooks.ts';
import { type SearchResult, useResults } from './use-results.ts';

export function SearchBox() {
  const store = useStore();
  const input = useRef<HTMLInputElement>(null);
  const [text, setText] = useState('');
  const [chosen, setChosen] = useState(0);
  // Enter may be pressed before the answer comes, and must not pick a result of the previous text.
  const [entered, setEntered] = useState(false);
  const { results, complete } = useResults(text.trim());
  const open = text.trim() !== '' && results.length > 0;
  const active = Math.min(chosen, results.length - 1);
  useCommand('search', () => input.current?.focus());

  function type(next: string) {
    setText(next);
    setChosen(0);
    setEntered(false);
  }

  function leave(result?: SearchResult) {
    result?.go();
    // On a phone, a drawer would hide what was found.
    if (result && isPhone()) store.drawer.next(undefined);
    type('');
    input.current?.blur();
  }

  function onKeyDown(event: KeyboardEvent) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing) return;
    if (event.key === 'Escape') leave();
    if (event.key === 'Enter') setEntered(true);
    if (!step || !open) return;
    event.preventDefault();
    setChosen((active + step + results.length) % results.length);
  }

  useEffect(() => {
    if (entered && complete && open) leave(results[active]);
  });
  useEffect(() => {
    document.getElementById(`result-${active}`)?.scrollIntoView({ block: 'nearest' });
  }, [active]);

  return (
    <div class="search" role="search">
      <input
        ref={input}
        type="text"
        role="combobox"
        aria-label="Search"
        aria-autocomplete="list"
        aria-expanded={open}
        aria-controls={open ? 'results' : undefined}
        aria-activedescendant={open ? `result-${active}` : undefined}
        placeholder={isPhone() ? 'Search' : 'Name, squawk, airport'}
        autocomplete="off"
        spellcheck={false}
        enterkeyhint="go"
        maxLength={MAX_CHARACTERS}
        value={text}
        onInput={({ currentTarget }) => type(currentTarget.value)}
        onKeyDown={onKeyDown}
        onBlur={() => type('')}
      />
      {open && (
        // The field keeps the focus through a click, which would otherwise close the list first.
        <ul
          id="results"
          class="panel results"
          role="listbox"
          aria-label="Results"
          onMouseDown={(event) => event.preventDefault()}
        >
          {results.map((result, i) => (
            <li key={i} id={`result-${i}`} role="option" aria-selected={i === active} onClick={() => leave(result)}>
              <bdi class="name">{result.name}</bdi> <span class="muted">{result.about}</span>
            </li>
          ))}
        </ul>
      )}
      {text.trim() !== '' && !open && complete && (
        <p class="panel results muted" role="status">
          No target or airport matches.
        </p>
      )}
    </div>
  );
}
