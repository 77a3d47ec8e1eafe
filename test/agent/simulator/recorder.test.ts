import fc from 'fast-check';
import { expect, test } from 'vitest';
import { vimc } from '../../../agent/simulator/models/recorded.js';
import { pack, unpack } from '../../../agent/simulator/recorder/pack.js';
import { recordModel } from '../../../agent/simulator/recorder/record.js';
import { plugged } from './support.js';

test('recording the simulated vimc gives the recording of the real one', async () => {
  expect(await recordModel(plugged(vimc()).kernel, 'media0', 'vimc')).toEqual(vimc());
});

test('packing loses nothing', () => {
  const leaf = fc.oneof(
    fc.integer(),
    fc.bigInt(),
    fc.string(),
    fc.uint8Array(),
    fc.boolean(),
    fc.constant(null),
  );
  const value = fc.anything({ key: fc.stringMatching(/^[a-z]{1,8}$/), values: [leaf] });
  fc.assert(
    fc.property(value, value, (a, b) => {
      const whole = { a, b, again: [a, { b }] };
      expect(unpack(pack(whole))).toEqual(whole);
    }),
  );
});

test('what repeats is stored once and shared', () => {
  const part = () => ({ text: 'x'.repeat(200) });
  const packed = pack([part(), part()]);
  const [first, second] = unpack(packed);
  expect(packed.match(/x{200}/g)).toHaveLength(1);
  expect(first).toBe(second);
});
