import type { DeviceInfo } from '../model/device.js';
import { own } from '../model/primitives.js';
import { EntityReader } from './entity-reader.js';
import type { Listing } from './listing.js';
import type { Statement } from './statements.js';
import type { Warnings } from './warnings.js';

const INFO_LABELS = {
  driver: 'driver',
  model: 'model',
  serial: 'serial',
  'bus info': 'busInfo',
  'hw revision': 'hardwareRevision',
  'driver version': 'driverVersion',
} as const satisfies Record<string, keyof DeviceInfo>;

const hasTopology = (listing: Listing): boolean => listing.hasTopologyHeading || listing.entities.size > 0;

/** Sorts statements into dumps. A new dump starts with any statement that cannot go on the one before. */
export class ListingReader {
  readonly listings: Listing[] = [];
  readonly #warnings: Warnings;
  #entity: EntityReader | null = null;

  constructor(warnings: Warnings) {
    this.#warnings = warnings;
  }

  read(statement: Statement): void {
    const { kind, line, text, parts } = statement;
    switch (kind) {
      case 'filler':
        return;
      case 'elision':
        return this.#warnings.add(line, `"${text}" marks a part of the dump that was left out.`);
      case 'opening':
      case 'infoHeading':
        this.#listing(line, (open) => !hasTopology(open) && open.info.driver === undefined);
        return;
      case 'entityCount':
        this.#listing(line, (open) => !hasTopology(open)).statedEntities = Number(parts.count);
        return;
      case 'version': {
        const { info } = this.#listing(line, (open) => !hasTopology(open) && !open.info.mediaVersion);
        info.mediaVersion = parts.version ?? null;
        return;
      }
      case 'info':
        return this.#readInfo(statement);
      case 'topologyHeading':
        this.#listing(line, (open) => !hasTopology(open)).hasTopologyHeading = true;
        return;
      case 'entity': {
        const { entities } = this.#listing(line, (open) => !open.entities.has(Number(parts.id)));
        this.#entity = new EntityReader(statement);
        entities.set(this.#entity.entity.kernelId, this.#entity.entity);
        return;
      }
      case 'unknown':
        this.#entity?.passOver(statement);
        return this.#warnings.skip(line, text);
      default:
        if (!this.#entity?.take(statement, (part) => this.#warnings.skip(line, part))) {
          this.#warnings.skip(line, text, 'damaged, or not under its entity and pad');
        }
    }
  }

  #listing(line: number, goesOn: (open: Listing) => boolean): Listing {
    const open = this.listings.at(-1);
    if (open && goesOn(open)) return open;
    const listing = { line, info: {}, hasTopologyHeading: false, statedEntities: null, entities: new Map() };
    this.listings.push(listing);
    this.#entity = null;
    return listing;
  }

  #readInfo({ line, text, parts: { label = '', gap = '', value } }: Statement): void {
    const field = own(INFO_LABELS, label) ?? 'driver';
    const lacksField = (open?: Listing): boolean => !!open && !hasTopology(open) && !(field in open.info);
    // Outside a dump's head, only the alignment tells its lines from a sentence that starts with "driver".
    const isProse = gap.length < 2 && !lacksField(this.listings.at(-1));
    if (isProse || (field === 'hardwareRevision' && value && !/^0x[\da-f]{1,8}$/i.test(value))) {
      return this.#warnings.skip(line, text);
    }
    const { info } = this.#listing(line, lacksField);
    if (field === 'hardwareRevision') info[field] = value ? Number(value) : null;
    else info[field] = value ?? null;
  }
}
