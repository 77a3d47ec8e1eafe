import type { Device } from '../../core/model/device.js';
import { hasErrno, KernelError } from '../../native/errors.js';
import type { Lane } from '../../native/kernel.js';
import type { SysNode } from '../discover/sysfs.js';
import { ControlSet } from './control-set.js';
import { Inquiry } from './inquiry.js';
import { NodeHandle } from './node-handle.js';
import type { NodeModel } from './node-model.js';
import { problemOf } from './problems.js';
import { Retry } from './retry.js';
import { POWER_PRESENT } from './signal.js';
import { Watchpoint } from './watchpoint.js';

/** `held` stays open and follows events. `brief` is closed after each reading, so that its hardware can sleep. */
export type Tenure = 'held' | 'brief';

type Part = 'open' | 'fixed' | 'settings' | 'offers' | 'list' | 'details' | 'values' | 'sources';

/** Keeps what is known of one V4L2 node up to date. */
export class NodeReader {
  readonly handle: NodeHandle;
  readonly controls: ControlSet;
  /** Set by an event, and cleared by the reading that follows it. */
  hasNews = false;
  private isConnected = false;
  private mutedControls = 0;
  private detailsAreStale = true;
  private readonly faults = new Map<Part, KernelError>();
  private readonly retry: Retry;
  private readonly list: Watchpoint;
  private readonly values: Watchpoint;
  private readonly sources: Watchpoint;

  constructor(
    lane: Lane,
    readonly key: string,
    node: SysNode,
    private readonly model: NodeModel,
    private readonly tenure: Tenure,
  ) {
    this.handle = new NodeHandle(lane, node.path);
    this.controls = new ControlSet(key, node.driver);
    this.retry = new Retry(tenure === 'brief');
    const watch = (part: Part, read: (ask: Inquiry) => Promise<void>): Watchpoint =>
      new Watchpoint(lane, () => this.read(part, read));
    this.list = watch('list', (ask) => {
      this.detailsAreStale = true;
      return this.controls.readList(ask);
    });
    this.values = watch('values', (ask) => this.controls.readValues(ask));
    this.sources = watch('sources', (ask) => model.readSources(ask, this.controls.byId(POWER_PRESENT)));
  }

  /** Why the node cannot be used, if it cannot. */
  get failure(): KernelError | undefined {
    return this.faults.get('open');
  }

  wantsToConnect(insist: boolean): boolean {
    // Only closing a node ends the events of a control that has turned out to be restless.
    if (this.isConnected) return this.controls.restless.ids.size > this.mutedControls;
    return insist || this.retry.due;
  }

  /** Tells whether that changed anything. */
  async connect(): Promise<boolean> {
    const before = this.failure?.errno;
    this.faults.clear();
    await this.handle.close();
    await this.attempt('fixed', (ask) => this.model.readFixed(ask));
    if (this.tenure === 'held' && !this.failure) await this.attempt('list', (ask) => this.subscribe(ask));
    if (this.failure) return this.failure.errno !== before;
    this.isConnected = true;
    this.mutedControls = this.controls.restless.ids.size;
    this.retry.succeeded();
    for (const watchpoint of this.watchpoints) watchpoint.invalidate();
    return true;
  }

  /** The device polls the settings of all its nodes as one. */
  readSettings(): Promise<void> {
    return this.read('settings', (ask) => this.model.readSettings(ask));
  }

  /** Whether `refresh` has anything to read. Nodes that are asked together share one call of their lane. */
  async isStale(): Promise<boolean> {
    if (!this.isConnected) return false;
    if (this.hasNews || this.model.offersAreStale || this.detailsAreStale) return true;
    await Promise.all(this.watchpoints.map((watchpoint) => watchpoint.check()));
    return this.watchpoints.some(({ isStale }) => isStale);
  }

  /** All but the settings. Tells whether anything had to be read again. */
  async refresh(): Promise<boolean> {
    if (!this.isConnected) return false;
    if (this.hasNews) await this.handle.drainEvents();
    this.hasNews = false;
    if (this.model.offersAreStale) {
      this.sources.invalidate();
      await this.read('offers', (ask) => this.model.readOffers(ask));
    }
    await this.list.refresh();
    if (this.detailsAreStale) {
      this.values.invalidate();
      await this.read('details', (ask) => this.controls.readDetails(ask));
      this.detailsAreStale = false;
    }
    const valuesChanged = await this.values.refresh();
    return (await this.sources.refresh()) || valuesChanged;
  }

  addTo(device: Device): void {
    const [fault] = this.failure ? [this.failure] : this.faults.values();
    if (fault) device.health.problems.push(problemOf(fault));
    if (!this.isConnected) return;
    this.model.addTo(device);
    this.controls.addTo(device);
  }

  private get watchpoints(): Watchpoint[] {
    return [this.list, this.values, this.sources];
  }

  private async subscribe(ask: Inquiry): Promise<void> {
    await this.controls.readList(ask);
    await this.handle.subscribe(this.model.sourceIds, this.controls.idsToFollow);
  }

  private async read(part: Part, read: (ask: Inquiry) => Promise<void>): Promise<void> {
    if (this.isConnected) await this.attempt(part, read);
  }

  private async attempt(part: Part, read: (ask: Inquiry) => Promise<void>): Promise<void> {
    try {
      const ask = new Inquiry(await this.handle.open());
      await read(ask);
      if (hasErrno(ask.fault, 'ENODEV')) throw ask.fault;
      if (ask.fault) this.faults.set(part, ask.fault);
      else this.faults.delete(part);
    } catch (error) {
      if (!(error instanceof KernelError)) throw error;
      this.isConnected = false;
      this.faults.set('open', error);
      this.retry.failed(error);
      await this.handle.close();
    }
  }
}
