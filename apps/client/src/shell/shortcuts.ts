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
import { KEY_ROTATE_DEGREES, rotateBy, rotateToNorth, toggleHeadingUp } from '../store/rotation.ts';
import type { Store } from '../store/store.ts';
import { toggleTower } from '../store/tower.ts';
import { goLive, setLoopEnd, shiftSpeed, step, togglePause } from '../timeline/actions.ts';

interface Shortcut {
  /** Keys are named as in `KeyboardEvent.key`, with letters in lower case. */
  keys: string[];
  shown?: string;
  does: string;
  run(store: Store, key: string): void;
}

export const SHORTCUTS: Shortcut[] = [
  { keys: ['/'], does: 'Search', run: (store) => store.commands.next('search') },
  { keys: ['l'], does: 'List of targets', run: (store) => toggleDrawer(store, 'list') },
  { keys: ['i'], does: 'Filters', run: (store) => toggleDrawer(store, 'filters') },
  { keys: ['o'], does: 'Open a file, or export', run: (store) => toggleDrawer(store, 'files') },
  { keys: ['s'], does: 'Settings', run: (store) => toggleDrawer(store, 'settings') },
  { keys: ['m'], does: 'Declutter, or all labels', run: switchMode },
  { keys: ['d'], does: 'Next level of detail', run: nextDetail },
  { keys: [...'12346789'], shown: '1–9', does: 'Pin the selected label, as on a keypad', run: pinByKeypad },
  { keys: ['5'], does: 'Release the selected label', run: pinByKeypad },
  { keys: ['0'], does: 'Release all labels', run: (store) => store.choose({ pins: [] }) },
  { keys: ['f'], does: 'Follow the selected target', run: toggleFollow },
  { keys: ['h'], does: 'Follow it heading up', run: toggleHeadingUp },
  { keys: ['c'], does: "Change the selected target's fields", run: (store) => store.commands.next('edit') },
  { keys: ['a'], does: 'Acknowledge all alerts', run: (store) => store.commands.next('acknowledge') },
  { keys: ['+', '='], shown: '+', does: 'Zoom in', run: (store) => zoomBy(store, 1) },
  { keys: ['-'], does: 'Zoom out', run: (store) => zoomBy(store, -1) },
  { keys: ['q'], does: 'Turn the view left', run: (store) => rotateBy(store, -KEY_ROTATE_DEGREES) },
  { keys: ['e'], does: 'Turn the view right', run: (store) => rotateBy(store, KEY_ROTATE_DEGREES) },
  { keys: ['u'], does: 'North up', run: rotateToNorth },
  { keys: ['t'], does: 'Fit the traffic', run: goToTraffic },
  { keys: ['r'], does: 'Ruler', run: toggleRuler },
  { keys: ['b'], does: 'Street map', run: toggleStreetMap },
  { keys: ['v'], does: 'Tower view', run: toggleTower },
  { keys: ['w'], does: 'Wall display', run: ({ wall }) => wall.next(!wall.value) },
  { keys: [' '], shown: 'Space', does: 'Pause, or play', run: togglePause },
  { keys: [',', '.'], does: 'Step back, or forward', run: (store, key) => step(store, key === '.' ? 1 : -1) },
  { keys: ['<', '>'], does: 'Slower, or faster', run: (store, key) => shiftSpeed(store, key === '>' ? 1 : -1) },
  {
    keys: ['[', ']'],
    does: 'Loop from here, or to here',
    run: (store, key) => setLoopEnd(store, key === '[' ? 'from' : 'to'),
  },
  { keys: ['g'], does: 'Go to a time', run: (store) => store.commands.next('time') },
  { keys: ['n'], does: 'Back to live', run: goLive },
  { keys: ['Escape'], shown: 'Esc', does: 'Close, or deselect', run: backOut },
  { keys: ['?'], does: 'This help', run: (store) => toggleDrawer(store, 'help') },
];

function switchMode(store: Store): void {
  store.choose({ mode: store.settings.value.mode === 'all' ? 'declutter' : 'all' });
}

function nextDetail(store: Store): void {
  setStyle(store, { detail: DETAILS[(DETAILS.indexOf(store.settings.value.style.detail) + 1) % DETAILS.length] });
}

function backOut(store: Store): void {
  const { selected, follow } = store.settings.value;
  if (store.editing.value) store.editing.next(undefined);
  else if (store.wall.value) store.wall.next(false);
  else if (store.tool.value !== 'select') store.tool.next('select');
  else if (store.drawer.value) store.drawer.next(undefined);
  else if (selected ?? follow) store.choose({ selected: undefined, follow: undefined });
  else if (store.tower.value) store.tower.next(undefined);
}

const TAKES_TEXT = 'textarea, select, input:not([type=checkbox], [type=radio], [type=range], [type=file])';
/** Keys that are not characters belong to the control that has the focus, if it has a use for them. */
const TAKES_KEYS = 'input, [role=slider]';

/** Returns the key's name in SHORTCUTS, or undefined if the press is meant for the focused control or the browser. */
function keyOf({ key, code, target, ctrlKey, metaKey, altKey }: KeyboardEvent): string | undefined {
  if (ctrlKey || metaKey || altKey || !(target instanceof Element)) return undefined;
  if (key === 'Escape') return target.matches('.search [role=combobox]') ? undefined : key;
  if (target.matches(TAKES_TEXT)) return undefined;
  // The keypad's digits count with Num Lock off too.
  if (/^Numpad\d$/.test(code)) return code.slice(-1);
  if (key === ' ') return target.matches(`${TAKES_KEYS}, button, summary`) ? undefined : key;
  if (key.length === 1) return key.toLowerCase();
  return target.matches(TAKES_KEYS) ? undefined : key;
}

export function listenForShortcuts(store: Store): void {
  const answer = (event: KeyboardEvent) => {
    const key = keyOf(event);
    const shortcut = key && SHORTCUTS.find(({ keys }) => keys.includes(key));
    if (!shortcut) return;
    // The map has keys of its own, and must not answer the same press.
    event.stopPropagation();
    event.preventDefault();
    shortcut.run(store, key);
  };
  addEventListener('keydown', answer, { capture: true });
}
