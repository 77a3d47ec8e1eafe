import { once } from 'node:events';
import { expect, test } from 'vitest';
import { Receiver } from 'ws';
import { textFrame } from '../../gateway/api/text-frame.js';

test.each([2, 125, 126, 127, 65_535, 65_536, 300_000])(
  'a client reads a frame of %i bytes',
  async (bytes) => {
    const rest = 'x'.repeat(bytes - 2);
    const receiver = new Receiver();
    const received = once(receiver, 'message');
    receiver.write(textFrame(Buffer.from('é'), Buffer.from(rest)));
    const [data, isBinary] = await received;
    expect([data.toString(), isBinary]).toEqual([`é${rest}`, false]);
  },
);
