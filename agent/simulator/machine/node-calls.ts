import { KernelError } from '../../../native/errors.js';
import type { Client } from '../engine/client.js';
import type { DeviceNode, Hardware } from '../engine/hardware.js';
import { Refusal, refuse } from '../engine/refusal.js';
import type { SimulatedLane } from './lane.js';
import type { Reader } from './recording.js';

/** How a call on an open node reaches the engine: on its lane, with the errors of a real one. */
export abstract class NodeCalls {
  constructor(
    readonly path: string,
    protected readonly lane: SimulatedLane,
    protected readonly client: Client,
  ) {}

  async close(): Promise<void> {
    const close = (): void => {
      this.client.close();
      this.lane.clients.delete(this.client);
    };
    await this.lane.call({ ioctl: 'close', path: this.path }, close).catch(close);
  }

  protected call<T>(ioctl: string, work: (node: DeviceNode) => T | Promise<T>): Promise<T> {
    const { node } = this.client;
    const name = this.nameOf(ioctl);
    return this.lane.call({ ioctl: name, path: this.path, device: node.device }, async () => {
      try {
        if (this.client.closed) refuse('EBADF');
        if (node.device.gone) refuse(node.model.kind === 'media' ? 'EIO' : 'ENODEV');
        failIfDue(node.device, name);
        return await work(node);
      } catch (error) {
        throw error instanceof Refusal ? new KernelError(error.errno, name, this.path, error.details) : error;
      }
    });
  }

  protected read<T>(ioctl: string, reader: Reader<T>): Promise<T> {
    const { recording } = this.lane;
    return this.call(ioctl, (node) => (recording ? recording.make(this.client, reader) : reader(node)));
  }

  protected write<T>(ioctl: string, work: (node: DeviceNode) => T): Promise<T> {
    return this.call(ioctl, (node) => {
      node.device.writes.push(this.nameOf(ioctl));
      return work(node);
    });
  }

  /** A `*` marks where a sub-device's ioctl is named apart from a video node's. */
  private nameOf(ioctl: string): string {
    return ioctl.replace('*', this.client.node.model.pads ? 'SUBDEV_' : '');
  }
}

function failIfDue({ failures }: Hardware, ioctl: string): void {
  const failure = failures.find((each) => each.ioctl === ioctl);
  if (!failure || failure.skip-- > 0) return;
  failures.splice(failures.indexOf(failure), 1);
  refuse(failure.errno);
}
