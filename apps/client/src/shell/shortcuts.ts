import { DETAILS } from '@datablock/core';
import {
  goToTraffic,
  pinByKeypad,
  setStyle,
  toggleDrawer,
  toggleFollow,
  toggleRuler,
  toggleStreetMap,
  zoomBy,
} from '../store/actions.ts';
import { KEY_TURN_DEGREES, toggleHeadingUp, turnBy, turnNorth } from '../store/rotation.ts';
import type { Store } from '../store/store.ts';
import { toggleTower } from '../store/tower.ts';
import { goLive, setLoopEnd, shiftSpeed, step, togglePause } from '../timeline/actions.ts';

export interface Shortcut {
  /** As `KeyboardEvent.key` has them, with letters in lower case. */
  keys: string[];
  /** How the help names the keys, if not one by one. */
  shown?: string;
  does: string;
  run(state: Store, key: string): void;
}

export const SHORTCUTS: Shortcut[] = [
  { keys: ['/'], does: 'Search', run: (state) => state.commands.next('search') },
  { keys: ['l'], does: 'List of targets', run: (state) => toggleDrawer(state, 'list') },
  { keys: ['i'], does: 'Filters', run: (state) => toggleDrawer(state, 'filters') },
  { keys: ['o'], does: 'Open a file, or export', run: (state) => toggleDrawer(state, 'files') },
  { keys: ['s'], does: 'Settings', run: (state) => toggleDrawer(state, 'settings') },
  { keys: ['m'], does: 'Declutter, or all labels', run: switchMode },
  { keys: ['d'], does: 'Next level of detail', run: nextDetail },
  { keys: [...'12346789'], shown: '1–9', does: 'Pin the selected label, as on a keypad', run: pin },
  { keys: ['5'], does: 'Release the selected label', run: pin },
  { keys: ['0'], does: 'Release all labels', run: (state) => state.choose({ pins: [] }) },
  { keys: ['f'], does: 'Follow the selected target', run: toggleFollow },
  { keys: ['h'], does: 'Follow it heading up', run: toggleHeadingUp },
  { keys: ['a'], does: 'Acknowledge all alerts', run: (state) => state.commands.next('acknowledge') },
  { keys: ['+', '='], shown: '+', does: 'Zoom in', run: (state) => zoomBy(state, 1) },
  { keys: ['-'], does: 'Zoom out', run: (state) => zoomBy(state, -1) },
  { keys: ['q'], does: 'Turn the view left', run: (state) => turnBy(state, -KEY_TURN_DEGREES) },
  { keys: ['e'], does: 'Turn the view right', run: (state) => turnBy(state, KEY_TURN_DEGREES) },
  { keys: ['u'], does: 'North up', run: turnNorth },
  { keys: ['t'], does: 'Fit the traffic', run: goToTraffic },
  { keys: ['r'], does: 'Ruler', run: toggleRuler },
  { keys: ['b'], does: 'Street map', run: toggleStreetMap },
  { keys: ['v'], does: 'Tower view', run: toggleTower },
  { keys: ['w'], does: 'Wall display', run: ({ wall }) => wall.next(!wall.value) },
  { keys: [' '], shown: 'Space', does: 'Pause, or play', run: togglePause },
  { keys: [',', '.'], does: 'Step back, or forward', run: (state, key) => step(state, key === '.' ? 1 : -1) },
  { keys: ['<', '>'], does: 'Slower, or faster', run: (state, key) => shiftSpeed(state, key === '>' ? 1 : -1) },
  {
    keys: ['[', ']'],
    does: 'Loop from here, or to here',
    run: (state, key) => setLoopEnd(state, key === '[' ? 'from' : 'to'),
  },
  { keys: ['g'], does: 'Go to a time', run: (state) => state.commands.next('time') },
  { keys: ['n'], does: 'Back to live', run: goLive },
  { keys: ['Escape'], shown: 'Esc', does: 'Close, or deselect', run: backOut },
  { keys: ['?'], does: 'This help', run: (state) => toggleDrawer(state, 'help') },
];

function pin(state: Store, key: string): void {
  pinByKeypad(state, Number(key));
}

function switchMode(state: Store): void {
  state.choose({ mode: state.settings.value.mode === 'all' ? 'declutter' : 'all' });
}

function nextDetail(state: Store): void {
  setStyle(state, { detail: DETAILS[(DETAILS.indexOf(state.settings.value.style.detail) + 1) % DETAILS.length] });
}

/** Undoes one thing at each press. */
function backOut(state: Store): void {
  const { selected, follow } = state.settings.value;
  if (state.wall.value) state.wall.next(false);
  else if (state.tool.value !== 'select') state.tool.next('select');
  else if (state.drawer.value) state.drawer.next(undefined);
  else if (selected ?? follow) state.choose({ selected: undefined, follow: undefined });
  else if (state.tower.value) state.tower.next(undefined);
}

const TAKES_TEXT = 'textarea, select, input:not([type=checkbox], [type=radio], [type=range], [type=file])';
/** Keys that are not characters belong to the control that has the focus, if it has a use for them. */
const TAKES_KEYS = 'input, [role=slider]';

/** The key that a shortcut would name, or undefined if the press is meant for something else. */
function keyOf({ key, code, target, ctrlKey, metaKey, altKey }: KeyboardEvent): string | undefined {
  if (ctrlKey || metaKey || altKey || !(target instanceof Element)) return undefined;
  if (key === 'Escape') return target.matches('[role=combobox]') ? undefined : key;
  if (target.matches(TAKES_TEXT)) return undefined;
  // The keypad's digits count with Num Lock off too.
  if (/^Numpad\d$/.test(code)) return code.slice(-1);
  if (key === ' ') return target.matches(`${TAKES_KEYS}, button, summary`) ? undefined : key;
  if (key.length === 1) return key.toLowerCase();
  return target.matches(TAKES_KEYS) ? undefined : key;
}

export function listenForShortcuts(state: Store): void {
  const answer = (event: KeyboardEvent) => {
    const key = keyOf(event);
    const shortcut = key && SHORTCUTS.find(({ keys }) => keys.includes(key));
    if (!shortcut) return;
    // The map has keys of its own, and must not answer the same press.
    event.stopPropagation();
    event.preventDefault();
    shortcut.run(state, key);
  };
  addEventListener('keydown', answer, { capture: true });
}
