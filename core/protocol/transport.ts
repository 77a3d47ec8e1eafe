export const AGENT_PATH = '/agent';
export const AGENT_SUBPROTOCOL = 'mediafleet-agent.v1';

export const MAX_AGENT_MESSAGE_BYTES = 8 * 1024 * 1024;

/** A peer that has been silent for this many heartbeats is taken for gone. */
export const MISSED_HEARTBEATS = 3;

export const CloseCode = {
  GoingAway: 1001,
  MessageTooBig: 1009,
  /** The gateway cannot store reports just now. The agent keeps them and dials again. */
  TryAgainLater: 1013,
  BadMessage: 4400,
  /** The credential is unknown, and there is no valid enrolment token. */
  Unauthorized: 4401,
  Retired: 4403,
  UnsupportedProtocol: 4406,
  Silent: 4408,
  /** Another host has this name. */
  NameTaken: 4409,
  /** The credential belongs to another machine. The agent sets its folder's contents aside and enrols anew. */
  Cloned: 4410,
  /** Another agent that uses this credential is connected and answering. */
  AlreadyConnected: 4411,
  /** The same agent has dialled again. */
  Superseded: 4412,
  /** The gateway has stored more of this spool than the agent wrote. The agent carries on under a new spool id. */
  SpoolBehind: 4413,
} as const;
export type CloseCode = (typeof CloseCode)[keyof typeof CloseCode];
