import { type ReactElement, use } from 'react';
import { useAction } from '../api/use-action.js';
import { Writable } from '../api/viewer.js';
import { type FindingFragment, FixFindingDocument } from '../generated/graphql.js';
import { plural } from '../ui/format.js';
import { ShellLines } from '../ui/shell-lines.js';
import { FindingStatus, worstFirst } from '../ui/status.js';

export const StepList = ({ steps, shell }: { steps: string[]; shell: string[] }): ReactElement => (
  <div className="stack tight">
    <ol className="steps">
      {steps.map((step, index) => (
        <li key={index}>{step}</li>
      ))}
    </ol>
    {shell.length > 0 && <ShellLines lines={shell} />}
  </div>
);

function FindingLine({
  finding: { id, code, severity, message, fix },
}: {
  finding: FindingFragment;
}): ReactElement {
  const writable = use(Writable);
  const { busy, run } = useAction(FixFindingDocument);
  return (
    <li className="stack tight">
      <div className="row">
        <b className="grow">
          <FindingStatus code={code} severity={severity} />
        </b>
        {fix && writable && (
          <button
            className={severity === 'INFO' ? 'small' : 'small primary'}
            disabled={busy}
            onClick={() => void run({ findingId: id }, 'The fix was applied.')}
          >
            Apply fix
          </button>
        )}
      </div>
      <p>{message}</p>
      {fix && (
        <details>
          <summary>The fix, in {plural(fix.steps.length, 'step')}</summary>
          <StepList {...fix} />
        </details>
      )}
    </li>
  );
}

export const FindingLines = ({ findings }: { findings: FindingFragment[] }): ReactElement => (
  <ul className="lines findings">
    {worstFirst(findings).map((finding) => (
      <FindingLine key={finding.key} finding={finding} />
    ))}
  </ul>
);
