export interface BufferGrant {
  /** The first of the new buffers. */
  index: number;
  count: number;
  capabilities: number;
}

export interface BufferInfo {
  type: number;
  index: number;
  flags: number;
  field: number;
  sequence: number;
  timestampNs: bigint;
  /** A single-planar type has exactly one. */
  planes: { length: number; bytesUsed: number; dataOffset: number; memOffset: number }[];
}

export interface DequeuedBuffer extends BufferInfo {
  /** CLOCK_MONOTONIC as VIDIOC_DQBUF returned. */
  dequeuedNs: bigint;
}
