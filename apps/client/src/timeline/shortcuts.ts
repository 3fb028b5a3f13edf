import type { Shortcut } from '../state/shortcuts.ts';
import { goLive, setLoopEnd, shiftSpeed, step, togglePause } from './actions.ts';

export const TIMELINE_SHORTCUTS: Shortcut[] = [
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
];
