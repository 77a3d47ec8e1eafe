import {
  ControlChange,
  ControlFlag,
  ControlType,
  EventType,
  SubscriptionFlag,
} from '../../../native/constants.js';
import { hasEvents, type Client } from './client.js';
import { findControl } from './controls.js';
import { refuse } from './refusal.js';

export function subscribe(client: Client, type: number, id: number, flags: number): void {
  const { node } = client;
  if (!hasEvents(node)) refuse('ENOTTY');
  if (type === EventType.SOURCE_CHANGE && node.model.ports?.some((port) => port.kind !== 'output')) {
    client.subscribe(type, id, flags);
    return;
  }
  if (type !== EventType.CTRL) refuse('EINVAL');
  const { info } = findControl(node, id) ?? refuse('EINVAL');
  const isNew = client.subscribe(type, id, flags);
  if (isNew && flags & SubscriptionFlag.SEND_INITIAL && info.type !== ControlType.CTRL_CLASS) {
    client.notify(
      type,
      id,
      ControlChange.FLAGS | (info.flags & ControlFlag.WRITE_ONLY ? 0 : ControlChange.VALUE),
    );
  }
}
