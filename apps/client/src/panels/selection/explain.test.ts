import { expect, test } from 'vitest';
import { explainLabel } from './explain.ts';

const span = (from, to, id?) => ({ from: 1000 + from, to: 1000 + to, id });
const ALWAYS = [span(0, 180)];

test.each([
  ['Shown for at least 3 min.', { activity: ALWAYS }],
  ['Shown for at least 3 min. Only the name has room.', { activity: ALWAYS }, {}, true],
  ['Shown for 40 s; then it must make way for A.', { activity: [span(0, 40)], conflicts: [span(40, 60, 'a')] }],
  ['Shown for 40 s; then it leaves the view.', { presence: [span(0, 40)], activity: [span(0, 40)] }],
  [
    'Hidden by A and B for another 30 s.',
    { conflicts: [span(0, 20, 'a'), span(0, 30, 'b'), span(90, 99, 'c')], activity: [span(30, 90)] },
  ],
  ['Hidden by A and 2 others for at least 3 min.', { conflicts: [...'aabc'].map((id) => span(0, 180, id)) }],
  ['Hidden by a panel or the edge for at least 3 min.', { conflicts: [span(0, 180, '')] }],
  ['Hidden until another label goes: at most 3 may show.', {}, { maxLabels: 3 }],
  ['Hidden for another 9 s: no place stays free for long enough.', { activity: [span(9, 180)] }],
  ['Out of view, for another 12 s.', { presence: [span(12, 180)] }],
  ['Out of view.', { presence: [] }],
  ['Shown, though it overlaps A.', { activity: ALWAYS, conflicts: [span(0, 9, 'a')] }, { mode: 'all' }],
])('%s', (sentence, outlook, settings = {}, isShort = false) => {
  const whole = { horizon: ALWAYS[0], presence: ALWAYS, conflicts: [], activity: [], ...outlook };
  expect(explainLabel(whole, { mode: 'declutter', ...settings }, (id) => id.toUpperCase(), isShort)).toBe(sentence);
});
