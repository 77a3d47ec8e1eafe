// The numbers of v4l2_bt_timings and v4l2_bt_timings_cap, named without their prefixes.

export const DvStandard = { CEA861: 0x1, DMT: 0x2, CVT: 0x4, GTF: 0x8, SDI: 0x10 } as const;

export const DvFlag = {
  REDUCED_BLANKING: 0x1,
  CAN_REDUCE_FPS: 0x2,
  REDUCED_FPS: 0x4,
  HALF_LINE: 0x8,
  IS_CE_VIDEO: 0x10,
  FIRST_FIELD_EXTRA_LINE: 0x20,
  HAS_PICTURE_ASPECT: 0x40,
  HAS_CEA861_VIC: 0x80,
  HAS_HDMI_VIC: 0x100,
  CAN_DETECT_REDUCED_FPS: 0x200,
} as const;

export const DvPolarity = { VSYNC_POSITIVE: 0x1, HSYNC_POSITIVE: 0x2 } as const;

export const DvCapability = {
  INTERLACED: 0x1,
  PROGRESSIVE: 0x2,
  REDUCED_BLANKING: 0x4,
  CUSTOM: 0x8,
} as const;
