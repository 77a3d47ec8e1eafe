import { type Device, type DeviceInfo, emptyDevice } from '../../core/model/device.js';
import type { Graph } from '../../core/model/graph.js';
import { entitiesOf } from '../../core/model/navigate.js';
import type { Lane } from '../../native/kernel.js';
import type { Site } from '../discover/site.js';
import { deviceNumber, isSubdevice, type SysNode } from '../discover/sysfs.js';
import type { Layout } from './layout.js';
import type { NodeModel } from './node-model.js';
import { NodeReader } from './node-reader.js';
import type { PowerGate } from './power-gate.js';
import { SubdeviceModel } from './subdevice-model.js';
import { VideoModel } from './video-model.js';
import { Watchpoint } from './watchpoint.js';

/**
 * - `quick`: links, settings, and nodes that had an event.
 * - `thorough`: all that can be read without waking the hardware.
 * - `insistent`: everything, also nodes that failed not long ago.
 */
export type Depth = 'quick' | 'thorough' | 'insistent';

function modelOf(graph: Graph, key: string, node: SysNode): NodeModel {
  const [entityKey] = entitiesOf(graph, key);
  if (!isSubdevice(node)) return new VideoModel(key, entityKey ?? null);
  const entity = entityKey === undefined ? undefined : graph.entities[entityKey];
  const owner = entity && entityKey !== undefined ? { ...entity, key: entityKey } : null;
  return new SubdeviceModel(key, entity?.name ?? node.label, owner);
}

/** Keeps what is known of one device up to date, at the least cost. Its calls must not overlap. */
export class DeviceReader {
  nodes: NodeReader[] = [];
  /** Whether something was read again since `assemble`. */
  hasChanged = true;
  private byIdentity = new Map<string, NodeReader>();
  private adopted: Graph | null = null;
  private thoroughIsDue = true;
  private readonly topology: Watchpoint;
  private readonly settings: Watchpoint;

  constructor(
    readonly lane: Lane,
    private readonly site: Site,
    readonly layout: Layout,
    private readonly origin: DeviceInfo['origin'],
    /** For hardware that sleeps while no node is open. */
    private readonly gate: PowerGate | null,
  ) {
    this.topology = new Watchpoint(lane, () => layout.read());
    this.settings = new Watchpoint(lane, async () => {
      for (const node of this.nodes) await node.readSettings();
    });
  }

  async refresh(depth: Depth): Promise<void> {
    const insist = depth === 'insistent';
    this.thoroughIsDue ||= depth !== 'quick';
    if (await this.layout.connect(insist)) this.topology.invalidate();
    if (await this.topology.refresh()) this.hasChanged = true;
    if (this.adopted !== this.layout.graph) await this.adopt(this.layout.graph);
    let mustRead = insist;
    for (const node of this.nodes) {
      if (!node.wantsToConnect(insist) || !(await node.connect())) continue;
      this.settings.invalidate();
      mustRead = true;
    }
    if (!mustRead && this.gate && !(await this.gate.isOpen())) return;
    try {
      await this.refreshNodes();
    } finally {
      if (this.gate) await this.letSleep(this.gate);
    }
  }

  nodeOf(key: string | null | undefined): NodeReader | undefined {
    return this.nodes.find((node) => node.key === key);
  }

  assemble(): Device {
    const { key, physicalPath, anchor } = this.site;
    const { graph, info, problem } = this.layout;
    const known = { origin: this.origin, driver: anchor.driver, model: anchor.label, physicalPath };
    const device = { ...emptyDevice(key, { ...known, ...info }), graph };
    if (problem) device.health.problems.push(problem);
    for (const node of this.nodes) node.addTo(device);
    const description = anchor.kind === 'v4l2' && Object.values(device.nodes)[0]?.description;
    if (description) {
      const { driver, card, busInfo } = description;
      device.info = { ...device.info, driver, model: card, busInfo: busInfo || null };
    }
    this.hasChanged = false;
    return device;
  }

  private async refreshNodes(): Promise<void> {
    if (await this.settings.refresh()) this.hasChanged = this.thoroughIsDue = true;
    const isThorough = this.thoroughIsDue || this.gate?.isFollowing;
    const stale = isThorough ? await Promise.all(this.nodes.map((node) => node.isStale())) : [];
    for (const [place, node] of this.nodes.entries()) {
      if ((stale[place] || node.hasNews) && (await node.refresh())) this.hasChanged = true;
    }
    this.thoroughIsDue = false;
  }

  private async letSleep(gate: PowerGate): Promise<void> {
    for (const node of this.nodes) await node.handle.close();
    await gate.touched();
  }

  /** Readers stay for as long as their node and what it belongs to do. */
  private async adopt(graph: Graph): Promise<void> {
    const before = this.byIdentity;
    this.byIdentity = new Map();
    for (const [key, mediaInterface] of Object.entries(graph.interfaces)) {
      const node = this.layout.nodes?.get(deviceNumber(mediaInterface));
      if (!node) continue;
      const identity = [key, mediaInterface.kernelId, node.path, ...entitiesOf(graph, key)].join(' ');
      const tenure = this.gate ? 'brief' : 'held';
      const reader =
        before.get(identity) ?? new NodeReader(this.lane, key, node, modelOf(graph, key, node), tenure);
      this.byIdentity.set(identity, reader);
      before.delete(identity);
    }
    this.nodes = [...this.byIdentity.values()];
    this.adopted = graph;
    if (before.size > 0) this.settings.invalidate();
    for (const departed of before.values()) await departed.handle.close();
  }
}
