import { type ReactElement, use, useState } from 'react';
import { useAction } from '../api/use-action.js';
import { useLive } from '../api/use-live.js';
import { Writable } from '../api/viewer.js';
import { type ControlFragment, LiveControlDocument, SetControlsDocument } from '../generated/graphql.js';
import { valueText } from '../ui/format.js';
import { ControlInput, isEditable } from './control-input.js';

const METER_POLL_MS = 2000;

interface Props {
  interfaceId: string;
  control: ControlFragment;
}

function reading({ type, menu }: ControlFragment, value: unknown): string {
  if (value == null) return '—';
  if (type === 'BOOLEAN') return value ? 'on' : 'off';
  const item = menu.find(({ index }) => index === value);
  return item?.label ?? item?.value ?? valueText(value);
}

function Meter({ interfaceId, control }: Props): ReactElement {
  const { data, error } = useLive(
    LiveControlDocument,
    { interfaceId, name: control.name },
    { pollMs: METER_POLL_MS },
  );
  const value = data?.node?.__typename === 'Interface' ? data.node.controls[0]?.liveValue : null;
  return <output className="reading">{error ? 'cannot be read' : reading(control, value)}</output>;
}

/** Reading it reaches the device and may wake it, so that waits to be asked. */
function Watch(props: Props): ReactElement {
  const [watching, setWatching] = useState(false);
  return (
    <>
      {watching && <Meter {...props} />}
      <button className="small" onClick={() => setWatching(!watching)}>
        {watching ? 'Stop' : 'Watch'}
      </button>
    </>
  );
}

function notesOn(control: ControlFragment): string {
  const { type, minimum, maximum, writable, flags, selfChanging, readError } = control;
  const settable = writable && type !== 'BUTTON' && control.default != null && isEditable(control);
  return [
    writable && type === 'INTEGER' && `${minimum} to ${maximum}`,
    settable && `default ${reading(control, control.default)}`,
    !writable && (flags.includes('GRABBED') ? 'held by a stream' : 'read-only'),
    flags.includes('INACTIVE') && 'inactive',
    selfChanging && 'moves by itself',
    readError && `unreadable (${readError})`,
  ]
    .filter(Boolean)
    .join(' · ');
}

export function ControlRow({ interfaceId, control }: Props): ReactElement {
  const { run } = useAction(SetControlsDocument);
  const editable =
    use(Writable) && control.writable && isEditable(control) && !control.flags.includes('INACTIVE');

  async function write(value: unknown): Promise<boolean> {
    const result = await run(
      { interfaceId, values: [{ name: control.name, value }] },
      `${control.label} was set.`,
    );
    return result?.userErrors.length === 0;
  }

  return (
    <li className="control">
      <div>
        {control.label}
        <p className="mono muted">{control.name}</p>
      </div>
      <div className="row">
        {editable && <ControlInput control={control} write={write} />}
        {!editable && !control.selfChanging && (
          <span className="reading">{reading(control, control.value)}</span>
        )}
        {control.selfChanging && <Watch interfaceId={interfaceId} control={control} />}
      </div>
      <span className="muted">{notesOn(control)}</span>
    </li>
  );
}
