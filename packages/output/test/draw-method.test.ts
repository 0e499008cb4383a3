import { expect, test } from 'vitest';
import { DrawMethodChooser } from '../src/video/draw-method';

test.for([
  ['drawing is cheap, even after a slow start', { draw: [40, 9, 0.3], copy: [0.1] }, 'draw', 0],
  ['copying is cheaper', { draw: [20], copy: [30, 4] }, 'copy', 16],
  ['copying is dearer still', { draw: [5], copy: [12] }, 'draw', 4],
])('when %s', ([, costsMs, method, copyCount]) => {
  const chooser = new DrawMethodChooser();
  const counts = { draw: 0, copy: 0 };
  for (let i = 0; i < 20; i++) {
    const costs = costsMs[chooser.method];
    chooser.record(chooser.method, costs[counts[chooser.method]++] ?? costs.at(-1));
  }
  expect([chooser.method, counts.copy]).toEqual([method, copyCount]);
});
