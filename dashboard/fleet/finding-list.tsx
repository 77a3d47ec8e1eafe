import type { ReactElement } from 'react';
import { FindingRowsDocument, type Severity } from '../generated/graphql.js';
import { useAddress } from '../shell/address.js';
import { ChoiceFilter } from '../ui/filters.js';
import { words } from '../ui/format.js';
import { DeviceLink } from '../ui/names.js';
import { FindingStatus, SEVERITIES } from '../ui/status.js';
import { LongTable } from './long-table.js';
import { useSelection } from './selection.js';

const TROUBLE: Severity[] = ['ERROR', 'WARNING'];

export function FindingList(): ReactElement {
  const { params, replace } = useAddress();
  const severity = SEVERITIES.find((known) => known === params.severity);
  const filter = {
    severities: severity ? [severity] : TROUBLE,
    codes: params.code ? [params.code] : undefined,
  };
  return (
    <LongTable
      noun="finding"
      query={FindingRowsDocument}
      variables={{ devices: useSelection().devices, filter }}
      filters={
        <>
          {params.code && (
            <button title="Show every kind" onClick={() => replace({ code: null })}>
              {words(params.code)} ×
            </button>
          )}
          <ChoiceFilter
            param="severity"
            label="Severity"
            unset="Errors and warnings"
            choices={SEVERITIES.map((name) => [name, words(name)])}
          />
        </>
      }
      columns={{
        Finding: (finding) => <FindingStatus {...finding} />,
        Device: ({ device }) => <DeviceLink device={device} />,
        Cause: ({ message }) => (
          <span className="muted" title={message}>
            {message}
          </span>
        ),
      }}
    />
  );
}
