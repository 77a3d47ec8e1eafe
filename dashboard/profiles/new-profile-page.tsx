import { type ReactElement, useState } from 'react';
import { useQuery } from 'urql';
import { CapturedProfileDocument } from '../generated/graphql.js';
import { href, useAddress } from '../shell/address.js';
import { Card, Empty, Loaded, Missing, PageHead } from '../ui/page.js';
import { Editor } from './editor.js';
import { Plan } from './plan.js';

const TEMPLATE = `name: hdmi-capture
select:
  driver: unicam
entities:
  tc358743 *:
    pads:
      0:
        timings: follow
`;

function NewProfile({ source }: { source: string }): ReactElement {
  const [planned, setPlanned] = useState<string>();
  return (
    <>
      <PageHead title="New profile" above={<a href={href('/profiles')}>Profiles</a>} />
      <div className="split even">
        <Editor saved={{ source, version: 0 }} onPlan={setPlanned} />
        {planned === undefined ? (
          <Card title="Plan">
            <Empty>A plan shows what the profile would do to each device. It changes nothing.</Empty>
          </Card>
        ) : (
          <Plan source={planned} />
        )}
      </div>
    </>
  );
}

function CapturedProfile({ id }: { id: string }): ReactElement {
  const [{ data, error }] = useQuery({ query: CapturedProfileDocument, variables: { id } });
  return (
    <Loaded live={{ data, error }}>
      {({ device }) => (device ? <NewProfile source={device.capturedProfile} /> : <Missing what="device" />)}
    </Loaded>
  );
}

export function NewProfilePage(): ReactElement {
  const { device } = useAddress().params;
  return device ? <CapturedProfile key={device} id={device} /> : <NewProfile source={TEMPLATE} />;
}
