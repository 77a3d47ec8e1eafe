import type { Spool } from '../spool/spool.js';
import { leading } from '../spool/store.js';

const BATCH_BYTES = 256 * 1024;
const BATCH_REPORTS = 1000;
/** Batches that may await their acknowledgement. */
const WINDOW = 8;

export interface Outlet {
  send(message: string, lastSequence: number): void;
  /** The last reports are gone from the spool. Only a further one shows the gateway the hole. */
  tailIsMissing(): void;
  failed(error: unknown): void;
}

/** Sends a spool's durable reports over one connection, in order. */
export class Sender {
  /** The last sequence number of each batch in flight. */
  #inFlight: number[] = [];
  #pumping = false;
  #stopped = false;
  #sent: number;

  constructor(
    private readonly spool: Spool,
    acknowledged: number,
    private readonly outlet: Outlet,
  ) {
    this.#sent = acknowledged;
    spool.on('written', this.#wake);
    this.acknowledge(acknowledged);
  }

  acknowledge(sequence: number): void {
    const stored = Math.min(sequence, this.#sent);
    this.#inFlight = this.#inFlight.filter((last) => last > stored);
    this.spool.acknowledge(stored);
    this.#wake();
  }

  stop(): void {
    this.#stopped = true;
    this.spool.off('written', this.#wake);
  }

  readonly #wake = (): void => {
    if (!this.#pumping) this.#pump().catch((error: unknown) => this.outlet.failed(error));
  };

  async #pump(): Promise<void> {
    const { store } = this.spool;
    this.#pumping = true;
    while (this.#inFlight.length < WINDOW && this.#sent < store.lastSequence) {
      const durable = store.lastSequence;
      const records = await store.read(this.#sent);
      if (this.#stopped) return;
      const batch = leading(records.slice(0, BATCH_REPORTS), BATCH_BYTES);
      this.#sent = batch.at(-1)?.sequence ?? durable;
      if (batch.length === 0) {
        this.outlet.tailIsMissing();
        continue;
      }
      this.#inFlight.push(this.#sent);
      this.outlet.send(`{"type":"reports","reports":[${batch.map(({ json }) => json).join()}]}`, this.#sent);
    }
    this.#pumping = false;
  }
}
