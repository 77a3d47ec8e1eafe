type Blanking = [frontPorch: number, sync: number, backPorch: number];

interface Extras {
  vic?: number;
  hdmiVic?: number;
  aspect?: [number, number];
  /** The second field's vertical blanking. Only interlaced timings have one. */
  field2?: Blanking;
}

export type StandardRow = [
  width: number,
  height: number,
  kilohertz: number,
  hFrontPorch: number,
  hSync: number,
  hBackPorch: number,
  vFrontPorch: number,
  vSync: number,
  vBackPorch: number,
  polarities: number,
  standards: number,
  flags: number,
  extras?: Extras,
];
