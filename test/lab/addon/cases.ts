import { contractCases } from '../../contract/cases.js';
import type { Cases } from '../../contract/rig.js';
import { receiverCases } from './receiver.js';
import { stallCases } from './stall.js';
import { systemCases } from './system.js';
import { toolCases } from './tools.js';

/** The contract, and what only a real kernel can show. */
export const addonCases: Cases = {
  ...contractCases,
  ...toolCases,
  ...receiverCases,
  ...stallCases,
  ...systemCases,
};
