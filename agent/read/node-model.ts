import type { Device } from '../../core/model/device.js';
import type { ControlInfo } from '../../native/structs/controls.js';
import type { Inquiry } from './inquiry.js';

/** What is known of one node apart from its controls, split by how often it has to be read. */
export interface NodeModel {
  /** The ids under which the driver may announce a change of source. Empty where nothing can change by itself. */
  readonly sourceIds: readonly number[];
  /** What never changes while the node is registered. */
  readFixed(ask: Inquiry): Promise<void>;
  /** What other programs set. The kernel announces none of it, so it is polled. */
  readSettings(ask: Inquiry): Promise<void>;
  /** Whether the settings have changed so that the node may offer other formats and timings. */
  readonly offersAreStale: boolean;
  readOffers(ask: Inquiry): Promise<void>;
  /** What comes from outside. */
  readSources(ask: Inquiry, powerPresent: ControlInfo | undefined): Promise<void>;
  addTo(device: Device): void;
}
