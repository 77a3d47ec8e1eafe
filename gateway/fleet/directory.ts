import type { HostRecord } from '../store/records.js';
import type { DeviceView, HostView } from './views.js';

/** A host with its devices, absent ones included, in the order of `deviceOrder`. */
export interface Entry {
  host: HostView;
  devices: readonly DeviceView[];
}

/** Hosts in the order of `hostOrder`. */
export type Scene = readonly Entry[];

export const hostOrder = ({ id, state }: HostView): string => `${state.name}\0${id}`;

export const deviceOrder = ({ id, device: { info } }: DeviceView): string => `${info.driver ?? ''}\0${id}`;

export function sortedBy<Item>(items: Iterable<Item>, orderOf: (item: Item) => string): Item[] {
  return Array.from(items, (item) => ({ item, order: orderOf(item) }))
    .sort((a, b) => (a.order < b.order ? -1 : Number(a.order > b.order)))
    .map(({ item }) => item);
}

/** The live fleet, arranged for reading. */
export class Directory {
  readonly #entries = new Map<string, Entry>();
  #scene: Scene | undefined;

  get scene(): Scene {
    return (this.#scene ??= sortedBy(this.#entries.values(), ({ host }) => hostOrder(host)));
  }

  entry(hostId: string): Entry | undefined {
    return this.#entries.get(hostId);
  }

  setHost({ id, state, addedAt }: HostRecord): void {
    const host = { id, state, addedAt, at: null };
    const entry = this.#entries.get(id);
    if (entry?.host.state.name !== state.name) this.#scene = undefined;
    if (entry) entry.host = host;
    else this.#entries.set(id, { host, devices: [] });
  }

  setDevice(view: DeviceView): void {
    const entry = this.#entries.get(view.hostId);
    if (!entry) throw new Error(`The database has a device of the unknown host ${view.hostId}.`);
    const index = entry.devices.findIndex(({ id }) => id === view.id);
    entry.devices =
      index < 0 ? sortedBy([...entry.devices, view], deviceOrder) : entry.devices.with(index, view);
  }
}
