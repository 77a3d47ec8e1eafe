// In every struct, flags are unsigned, and bytes of a string that are not UTF-8 have become U+FFFD.

export interface MediaInfo {
  driver: string;
  model: string;
  serial: string;
  busInfo: string;
  mediaVersion: number;
  hwRevision: number;
  driverVersion: number;
}

export interface Topology {
  version: number;
  entities: { id: number; name: string; function: number; flags: number }[];
  interfaces: { id: number; type: number; flags: number; major: number; minor: number }[];
  pads: { id: number; entityId: number; flags: number; index: number }[];
  links: { id: number; sourceId: number; sinkId: number; flags: number }[];
}

export interface LinkSetup {
  source: { entityId: number; index: number };
  sink: { entityId: number; index: number };
  /** Every flag but ENABLED must equal the link's present one. */
  flags: number;
}
