import { expect, test } from 'vitest';
import { RestlessControls } from '../../../agent/read/restless.js';
import { integer } from '../../../agent/simulator/models/controls.js';
import { ControlFlag, ControlType } from '../../../core/vocabulary/controls.js';

test.each([
  ['a read-only number that keeps moving', { flags: ControlFlag.READ_ONLY }, 5, true],
  ['one that has moved a few times', { flags: ControlFlag.READ_ONLY }, 4, false],
  ['a slider that somebody drags', { flags: 0 }, 50, false],
  ['a cable that keeps dropping', { flags: ControlFlag.READ_ONLY, type: ControlType.BITMASK }, 50, false],
])('%s', (_name, traits, moves, isRestless) => {
  const { info } = integer(1, 'Level', [0, 255, 0], traits);
  const restless = new RestlessControls();
  for (let value = 0; value < moves; value++) {
    restless.compare(info, value, value + 1);
    restless.compare(info, value + 1, value + 1);
  }
  expect(restless.ids.has(1)).toBe(isRestless);
});
