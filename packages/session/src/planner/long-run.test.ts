import { ROOMY_LABELS } from '@datablock/core';
import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { reportsAlong, Rig, straight } from '../testing/rig.ts';

test.each(['declutter', 'all'])('a planner in %s mode keeps nothing of targets that have gone', async (mode) => {
  const passing = Array.from({ length: 100 }, (_, i) =>
    reportsAlong(`t${i}`, straight(300 + ((37 * i) % 200), 200 + ((53 * i) % 200)), { from: 2 * i, to: 2 * i }),
  );
  const paths = [];
  const deliver = ({ targets }) => {
    for (const { identity, path } of targets) if (identity) paths.push(new WeakRef(path));
    rig.updates.splice(0, rig.updates.length - 1);
  };
  const rig = new Rig(passing.flat(), { ...ROOMY_LABELS, mode }, { deliver });
  rig.runTo(200);
  // A WeakRef holds its object until the task that made it has ended.
  await setImmediate();
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
  expect(paths).toHaveLength(100);
  expect(paths.slice(0, 50).filter((path) => path.deref()).length).toBeLessThan(5);
  expect(rig.planner.snapshot().targets.length).toBeLessThan(50);
});
