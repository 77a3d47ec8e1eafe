import { type ReactElement, use, useState } from 'react';
import { useAction } from '../api/use-action.js';
import { useLive } from '../api/use-live.js';
import { Writable } from '../api/viewer.js';
import {
  type CaptureNodeFragment,
  DeviceCaptureDocument,
  ProbeDocument,
  type ProbeMutation,
} from '../generated/graphql.js';
import { FindingLines } from '../graph/finding-lines.js';
import { number } from '../ui/format.js';
import { Card, Empty, Facts, Loaded } from '../ui/page.js';
import { Status } from '../ui/status.js';
import { nodeTitle } from './controls-tab.js';

const amount = (value: number | null | undefined, unit: string): string | false =>
  value != null && `${number(value, 2)} ${unit}`;

function ProbeResult({ measured, still }: ProbeMutation['result']): ReactElement | null {
  if (!measured) return null;
  const { frames, droppedFrames, flaggedFrames, bufferSets, allocation } = measured;
  const clean = frames > 0 && droppedFrames + flaggedFrames === 0;
  return (
    <div className="card-foot probe">
      {still && (
        <img
          src={still.dataUrl}
          width={still.width}
          height={still.height}
          alt="The still that the probe took"
        />
      )}
      <Facts
        facts={{
          Frames: (
            <Status tone={clean ? 'good' : 'warn'}>
              {frames} captured, {droppedFrames} dropped, {flaggedFrames} damaged
            </Status>
          ),
          Rate: amount(measured.frameRate, 'fps'),
          Jitter: amount(measured.jitterMs, 'ms'),
          'Mean latency': amount(measured.meanLatencyMs, 'ms'),
          'Worst latency': amount(measured.maxLatencyMs, 'ms'),
          Buffers: `${bufferSets.map(({ granted, asked }) => `${granted} of ${asked}`).join(' and ')}, by ${allocation}`,
        }}
      />
    </div>
  );
}

function CaptureNode({ node, stills }: { node: CaptureNodeFragment; stills: boolean }): ReactElement {
  const writable = use(Writable);
  const { busy, run } = useAction(ProbeDocument);
  const [result, setResult] = useState<ProbeMutation['result']>();
  const { captureQueue: queue, streamBlockers } = node;
  const probe = writable && (
    <button
      className="small"
      disabled={busy}
      onClick={() => void run({ interfaceId: node.id, still: stills }, 'The probe ran.').then(setResult)}
    >
      {busy ? 'Probing…' : 'Run a probe'}
    </button>
  );
  const outlook =
    streamBlockers.length > 0 ? (
      <Status tone="bad">Would fail</Status>
    ) : (
      <Status tone="good">Nothing is known to stop it</Status>
    );
  return (
    <Card title={nodeTitle(node)} actions={probe}>
      <div className="padded">
        <Facts
          facts={{
            Format: queue?.format?.text,
            'Set rate': amount(queue?.frameRate, 'fps'),
            Streaming: outlook,
            Stills: writable && !stills && 'Its agent does not allow them',
          }}
        />
      </div>
      <div className="inspected">
        <FindingLines findings={streamBlockers} />
      </div>
      {result && <ProbeResult {...result} />}
    </Card>
  );
}

export function CaptureTab({ id, stills }: { id: string; stills: boolean }): ReactElement {
  const live = useLive(DeviceCaptureDocument, { id }, { follow: { deviceId: id } });
  const nodes = (live.data?.device?.interfaces ?? []).filter(({ captureQueue }) =>
    captureQueue?.bufferType?.startsWith('VIDEO_CAPTURE'),
  );
  return (
    <Loaded live={live}>
      {() => (
        <div className="stack controls">
          {nodes.length === 0 && <Empty>This device captures no video.</Empty>}
          {nodes.map((node) => (
            <CaptureNode key={node.id} node={node} stills={stills} />
          ))}
        </div>
      )}
    </Loaded>
  );
}
