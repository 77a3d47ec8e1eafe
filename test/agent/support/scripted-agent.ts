import { onTestFinished } from 'vitest';
import { startAgent } from '../../../agent/agent.js';
import { camera, subdevOf } from '../../support/devices.js';
import { recordingLog } from './surroundings.js';

export const SENSOR = subdevOf('imx219 10-0010');
export const exposed = (exposure) => camera().control('imx219 10-0010', 'Exposure', exposure).build();

const HOST = {
  ...{ name: 'edge', labels: {}, kernel: '6.12.0', architecture: 'arm64', agentVersion: '1' },
  ...{ simulated: true, readOnly: false, allowsStills: false },
};

/** One camera, whose every change the test makes itself. Orders may set its exposure. */
class ScriptedDevices {
  carriedOut = [];

  async start(listener) {
    this.listener = listener;
    this.expose(100);
  }

  expose(exposure, cause?) {
    this.listener.changed(exposed(exposure), cause);
  }

  async carryOut(order) {
    const objection = order.objection();
    if (objection) return { outcome: objection };
    this.carriedOut.push(order);
    this.expose(order.action.steps[0].values.exposure, order.cause);
    return { outcome: { errors: [] } };
  }

  async stop() {}
}

export async function startScriptedAgent(gateway, options = {}) {
  const [devices, log] = [new ScriptedDevices(), recordingLog()];
  const machine = () => ({ installation: null, hardware: [] });
  const agent = await startAgent({
    gateway: gateway.url,
    host: HOST,
    machine,
    watch: () => devices,
    log,
    ...options,
  });
  onTestFinished(() => agent.stop());
  return { agent, devices, log };
}
