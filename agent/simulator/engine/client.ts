import type { KernelEvent } from '../../../native/structs/events.js';
import { SubscriptionFlag } from '../../../native/constants.js';
import type { DeviceNode } from './hardware.js';

const keyOf = (type: number, id: number): number => type * 2 ** 32 + id;

/** The kernel's side of one open file: who owns buffers, and who hears which events. */
export class Client {
  closed = false;
  private subscriptions: Map<number, number> | undefined;
  private pending: KernelEvent[] = [];
  private waiters: (() => void)[] = [];
  private sequence = 0;

  constructor(readonly node: DeviceNode) {
    node.device.clients.add(this);
  }

  /** False when it was subscribed already. */
  subscribe(type: number, id: number, flags: number): boolean {
    this.subscriptions ??= new Map();
    if (this.subscriptions.has(keyOf(type, id))) return false;
    this.subscriptions.set(keyOf(type, id), flags);
    return true;
  }

  /** An event that is still queued is merged into the new one, which leaves a gap in the sequence. */
  notify(type: number, id: number, changes: number, causedBy?: Client): void {
    const flags = this.subscriptions?.get(keyOf(type, id));
    if (flags === undefined || (causedBy === this && !(flags & SubscriptionFlag.ALLOW_FEEDBACK))) return;
    const earlier = this.pending.find((event) => event.type === type && event.id === id);
    this.pending = this.pending.filter((event) => event !== earlier);
    this.pending.push({
      type,
      id,
      sequence: this.sequence++,
      changes: changes | (earlier?.changes ?? 0),
      timestampNs: process.hrtime.bigint(),
    });
    this.wake();
  }

  takeEvents(): KernelEvent[] {
    return this.pending.splice(0);
  }

  async waitForEvent(): Promise<boolean> {
    while (!this.closed && !this.node.device.gone && hasEvents(this.node)) {
      if (this.pending.length > 0) return true;
      await new Promise<void>((resolve) => this.waiters.push(resolve));
    }
    return false;
  }

  wake(): void {
    for (const waiter of this.waiters.splice(0)) waiter();
  }

  close(): void {
    if (!this.closed && this.node.model.kind !== 'media') this.node.device.lastUsedMs = performance.now();
    this.closed = true;
    this.node.device.clients.delete(this);
    if (this.node.queue?.owner === this) this.node.queue = undefined;
    this.wake();
  }
}

export const hasEvents = ({ model }: DeviceNode): boolean => Boolean(model.controls ?? model.ports);
