import { expect, test } from 'vitest';
import { Limiter } from '../../src/common/limiter.js';

test('tasks start in order, no more at once than allowed, and one that fails frees its place', async () => {
  const limiter = new Limiter(2);
  const started = [];
  let [running, most] = [0, 0];
  const task = (number) => async () => {
    started.push(number);
    most = Math.max(most, ++running);
    await new Promise(setImmediate);
    running--;
    if (number < 2) throw new Error('failed');
    return number;
  };
  const results = await Promise.allSettled([0, 1, 2, 3, 4].map((number) => limiter.add(task(number))));
  expect(results.map(({ value }) => value)).toEqual([undefined, undefined, 2, 3, 4]);
  expect([started, most]).toEqual([[0, 1, 2, 3, 4], 2]);
});
