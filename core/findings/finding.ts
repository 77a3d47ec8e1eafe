import type { Step } from '../steps/step.js';

export type Severity = 'ERROR' | 'WARNING' | 'INFO';

/** A part of a device, by its key. */
export interface Subject {
  type: 'entity' | 'pad' | 'link' | 'interface' | 'port';
  key: string;
}

export interface Finding {
  /** Unique on its device, and the same for as long as the cause lasts. */
  key: string;
  code: string;
  severity: Severity;
  message: string;
  subjects: Subject[];
  /** Empty where no write can mend it. */
  fix: Step[];
}
