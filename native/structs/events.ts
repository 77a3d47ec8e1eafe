/** An event tells what to read again; it does not carry the new state. */
export interface KernelEvent {
  type: number;
  /** A control's id, or a pad or input index. */
  id: number;
  sequence: number;
  /** `ControlChange` flags for a control, `V4L2_EVENT_SRC_CH_*` for a source change. */
  changes: number;
  timestampNs: bigint;
}
