import { expect, test } from 'vitest';
import { violationsOf } from './validate.ts';

const timeline = {
  labels: [{ presence: [[0, 10]] }, { presence: [[0, 10]] }],
  conflicts: [{ between: [0, 1], during: [4, 6] }],
};

// prettier-ignore
test.each([
  ['a start before the presence', [[[-1, 10]], []], {}, ['R1']],
  ['two showings in one presence', [[[0, 2], [3, 4]], []], {}, ['R2']],
  ['two labels in conflict', [[[0, 10]], [[0, 5]]], {}, ['R3']],
  ['too many labels', [[[0, 10]], [[1, 4]]], { k: 1 }, ['k']],
  ['an early end in AM1', [[[0, 10]], [[0, 4]]], { model: 'AM1' }, ['model']],
  ['a late start in AM2', [[[0, 10]], [[6, 10]]], { model: 'AM2' }, ['model']],
  ['an end before the conflict', [[[0, 10]], [[0, 3]]], { model: 'AM2' }, ['justification']],
  ['an end for a hidden witness', [[], [[0, 4]]], { model: 'AM2' }, ['justification']],
  ['a start after the conflict', [[[0, 10]], [[7, 10]]], { model: 'AM3' }, ['justification']],
  ['an end as the conflict starts', [[[0, 10]], [[0, 4]]], { model: 'AM2' }, []],
  ['one label taking over from another', [[[0, 5]], [[5, 10]]], { model: 'AM3', k: 1 }, []],
])('judges %s', (_, active, rules, broken) => {
  expect(violationsOf(timeline, active, rules).map(({ rule }) => rule)).toEqual(broken);
});
