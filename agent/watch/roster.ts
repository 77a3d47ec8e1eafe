import type { Kernel } from '../../native/kernel.js';
import type { DeviceListener } from '../devices.js';
import { EntityMemory } from '../discover/entity-memory.js';
import { usbDeviceOf } from '../discover/physical-path.js';
import { siteOf } from '../discover/site.js';
import type { SysNode } from '../discover/sysfs.js';
import { DeviceReader } from '../read/device-reader.js';
import { PlainLayout } from '../read/layout.js';
import { MediaLayout } from '../read/media-layout.js';
import { PowerGate } from '../read/power-gate.js';
import { Burst } from '../read/burst.js';
import { DeviceWatcher } from './device-watcher.js';
import { DEFAULT_DEADLINE_MS, type WatchOptions } from './options.js';

const FLAPS = 5;
const FLAP_WINDOW_MS = 60_000;

/** The devices that are being watched, by key. */
export class Roster {
  readonly watchers = new Map<string, DeviceWatcher>();
  private readonly comings = new Map<string, Burst>();
  private readonly gates = new Map<string, PowerGate>();
  private readonly entities: EntityMemory;

  constructor(
    private readonly kernel: Kernel,
    private readonly options: WatchOptions,
    private readonly listener: DeviceListener,
    /** A device found out by itself that it is gone. */
    private readonly onGone: () => void,
  ) {
    this.entities = new EntityMemory(options.memory, options.log);
  }

  anchoredAt(kind: SysNode['kind']): DeviceWatcher[] {
    return [...this.watchers.values()].filter(({ site }) => site.anchor.kind === kind);
  }

  add(anchor: SysNode): DeviceWatcher {
    const { kernel, options } = this;
    const site = siteOf(anchor, (key) => this.watchers.has(key));
    const lane = kernel.createLane(options.deadlineMs ?? DEFAULT_DEADLINE_MS);
    const layout =
      anchor.kind === 'media'
        ? new MediaLayout(kernel, lane, anchor.path, (entities) => this.entities.keysFor(site.key, entities))
        : new PlainLayout();
    const reader = new DeviceReader(lane, site, layout, options.origin ?? 'KERNEL', this.gateFor(anchor));
    const watcher: DeviceWatcher = new DeviceWatcher(site, reader, {
      kernel,
      log: options.log,
      comings: this.noteComing(site.key),
      changed: (device, cause) => this.listener.changed(device, cause),
      gone: () => {
        this.remove(watcher);
        this.onGone();
      },
    });
    this.watchers.set(site.key, watcher);
    return watcher;
  }

  remove(watcher: DeviceWatcher): void {
    watcher.close();
    this.watchers.delete(watcher.site.key);
    if (watcher.device) this.listener.removed(watcher.site.key);
  }

  /** Tells the listener nothing: the devices are still there. */
  close(): void {
    for (const watcher of this.watchers.values()) watcher.close();
    this.watchers.clear();
  }

  /** The functions of one USB device share a gate, or each would take the other's reading for a reason to read. */
  private gateFor(anchor: SysNode): PowerGate | null {
    const folder = usbDeviceOf(anchor.parent);
    if (folder === null) return null;
    const gate = this.gates.get(folder) ?? new PowerGate(this.kernel, folder);
    this.gates.set(folder, gate);
    return gate;
  }

  private noteComing(key: string): Burst {
    for (const [other, burst] of this.comings) {
      if (burst.forgettable && !this.watchers.has(other)) this.comings.delete(other);
    }
    const burst = this.comings.get(key) ?? new Burst(FLAPS, FLAP_WINDOW_MS);
    this.comings.set(key, burst);
    burst.note();
    return burst;
  }
}
