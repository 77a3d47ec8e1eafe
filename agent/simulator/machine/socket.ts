import type { DeviceModel } from '../description.js';
import type { DeviceNode, Hardware, Numbering, Placement } from '../engine/hardware.js';
import { setSignal, signalAt } from '../engine/signal.js';

/** What a socket needs of its kernel. */
export interface Motherboard {
  attach(model: DeviceModel, placement: Placement, numbering?: Numbering): Hardware;
  detach(hardware: Hardware): void;
  /** Tells the watchers of hotplug to look again. */
  hint(): void;
}

export interface SavedDevice {
  model: string;
  plugged: boolean;
  numbering: Numbering;
  settings: [string, unknown][];
}

/** A device's place in a machine, across plugs, reboots and restarts of the process. */
export class Socket {
  protected hardware: Hardware;

  constructor(
    protected readonly board: Motherboard,
    readonly model: DeviceModel,
    readonly placement: Placement,
  ) {
    this.hardware = board.attach(model, placement);
  }

  get plugged(): boolean {
    return !this.hardware.gone;
  }

  get busInfo(): string {
    return this.hardware.busInfo;
  }

  unplug(): void {
    if (this.plugged) this.board.detach(this.hardware);
  }

  /** It comes up as its model describes it. What its cables carry is as before. */
  plug(): void {
    if (this.plugged) return;
    const before = this.hardware;
    this.hardware = this.board.attach(this.model, this.placement);
    for (const node of this.hardware.nodes) {
      for (const port of node.model.ports ?? []) {
        const signal = signalAt(before.nodes[node.index] ?? node, port);
        if (signal !== port.signal) setSignal(node, port, signal);
      }
    }
  }

  save(): SavedDevice {
    const { numbering, settings } = this.hardware;
    return { model: this.model.name, plugged: this.plugged, numbering, settings: [...settings] };
  }

  restore({ plugged, numbering, settings }: SavedDevice): void {
    this.unplug();
    this.hardware = this.board.attach(this.model, this.placement, numbering);
    for (const [key, value] of settings) this.hardware.settings.set(key, value);
    if (!plugged) this.unplug();
  }

  /** Where a node is in /dev during this boot. */
  path(name: string): string {
    return `/dev/${this.node(name).name}`;
  }

  /** By its name, or else the start of it. The media node is called `media`. */
  protected node(name: string): DeviceNode {
    return this.pick(this.hardware.nodes, name, 'node', (node) => node.model.name);
  }

  protected pick<T>(items: readonly T[], name: string, noun: string, nameOf: (item: T) => string): T {
    const names = items.map((item) => this.hardware.spell(nameOf(item)));
    const found =
      items[names.includes(name) ? names.indexOf(name) : names.findIndex((each) => each.startsWith(name))];
    if (found !== undefined) return found;
    throw new Error(
      `The simulated ${this.model.name} has no ${noun} "${name}". It has: ${names.join(', ') || 'none'}`,
    );
  }
}
