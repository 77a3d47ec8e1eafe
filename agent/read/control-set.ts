import type { ControlDefinition, ControlValue } from '../../core/model/controls.js';
import type { Device } from '../../core/model/device.js';
import { ControlFlag, controlName, ControlType } from '../../core/vocabulary/controls.js';
import { hasFlag } from '../../core/vocabulary/names.js';
import { KernelError } from '../../native/errors.js';
import { ENUMERATION_LIMIT } from '../../native/node.js';
import type { ControlInfo } from '../../native/structs/controls.js';
import { controlValueOf, isReadable, readControlValues } from './control-values.js';
import type { Inquiry } from './inquiry.js';
import { RestlessControls } from './restless.js';

type Details = Pick<ControlDefinition, 'menu' | 'default'>;

const shapeOf = ({ id, minimum, maximum, defaultValue, dims }: ControlInfo): string =>
  [id, minimum, maximum, defaultValue, ...dims].join();

async function readDetails(ask: Inquiry, control: ControlInfo): Promise<Details> {
  const isMenu = control.type === ControlType.MENU || control.type === ControlType.INTEGER_MENU;
  const items = isMenu ? await ask.list(ask.node.enumMenu(control), ENUMERATION_LIMIT) : [];
  const menu = items.map(({ index, value }) =>
    typeof value === 'string'
      ? { index, label: value, value: null }
      : { index, label: null, value: String(value) },
  );
  if (!isReadable(control)) return { menu, default: null };
  if (!hasFlag(control.flags, ControlFlag.HAS_PAYLOAD)) {
    return { menu, default: controlValueOf(control, control.defaultValue) };
  }
  const value = (await readControlValues(ask, [control], 'default')).get(control.id);
  return { menu, default: value === undefined || value instanceof KernelError ? null : value };
}

/** The controls of one node. */
export class ControlSet {
  /** By name. */
  controls = new Map<string, ControlInfo>();
  readonly restless = new RestlessControls();
  private details = new Map<string, Details>();
  private values = new Map<number, ControlValue | KernelError>();

  constructor(
    private readonly key: string,
    private readonly driver: string | null,
  ) {}

  get idsToFollow(): number[] {
    return Array.from(this.controls.values(), ({ id }) => id).filter((id) => !this.restless.ids.has(id));
  }

  byId(id: number): ControlInfo | undefined {
    return [...this.controls.values()].find((control) => control.id === id);
  }

  async readList(ask: Inquiry): Promise<void> {
    const controls = new Map<string, ControlInfo>();
    for (const control of await ask.list(ask.node.enumControls(), ENUMERATION_LIMIT)) {
      if (control.type === ControlType.CTRL_CLASS || hasFlag(control.flags, ControlFlag.DISABLED)) continue;
      const name = controlName(control.name) || 'control';
      controls.set(controls.has(name) ? `${name}_${control.id.toString(16)}` : name, control);
    }
    this.controls = controls;
  }

  /** Menus and defaults, of only those controls that are new or have another range. */
  async readDetails(ask: Inquiry): Promise<void> {
    const details = new Map<string, Details>();
    for (const control of this.controls.values()) {
      const shape = shapeOf(control);
      details.set(shape, this.details.get(shape) ?? (await readDetails(ask, control)));
    }
    this.details = details;
  }

  async readValues(ask: Inquiry): Promise<void> {
    const steady = [...this.controls.values()].filter((one) => isReadable(one) && !this.isSelfChanging(one));
    const values = await readControlValues(ask, steady);
    for (const control of steady) {
      this.restless.compare(control, this.values.get(control.id), values.get(control.id));
      if (this.restless.ids.has(control.id)) values.delete(control.id);
    }
    this.values = values;
  }

  /** By name, those that move by themselves included. */
  async readAll(ask: Inquiry): Promise<Record<string, ControlValue>> {
    return this.named(await readControlValues(ask, [...this.controls.values()].filter(isReadable)));
  }

  addTo(device: Device): void {
    if (this.controls.size === 0) return;
    device.controls[this.key] = this.named(this.values);
    device.controlDefinitions[this.key] = Object.fromEntries(
      Array.from(this.controls, ([name, control]) => [name, this.define(control)]),
    );
  }

  private named(values: Map<number, ControlValue | KernelError>): Record<string, ControlValue> {
    const named: Record<string, ControlValue> = {};
    for (const [name, { id }] of this.controls) {
      const value = values.get(id);
      if (value !== undefined && !(value instanceof KernelError)) named[name] = value;
    }
    return named;
  }

  /** uvcvideo flags nothing as volatile, but what an automatic mode steers is flagged inactive. */
  private isSelfChanging({ id, flags }: ControlInfo): boolean {
    const telling = ControlFlag.VOLATILE | (this.driver === 'uvcvideo' ? ControlFlag.INACTIVE : 0);
    return hasFlag(flags, telling) || this.restless.ids.has(id);
  }

  private define(control: ControlInfo): ControlDefinition {
    const value = this.values.get(control.id);
    return {
      id: control.id,
      label: control.name,
      type: control.type,
      flags: control.flags,
      minimum: String(control.minimum),
      maximum: String(control.maximum),
      step: String(control.step),
      ...(this.details.get(shapeOf(control)) ?? { menu: [], default: null }),
      dimensions: control.dims,
      selfChanging: isReadable(control) && this.isSelfChanging(control),
      readError: value instanceof KernelError ? value.errno : null,
    };
  }
}
