import type { ReactElement } from 'react';
import type { FindingFragment, GraphFragment } from '../generated/graphql.js';
import { useAddress } from '../shell/address.js';
import { Card, Empty, Facts } from '../ui/page.js';
import { Status } from '../ui/status.js';
import { FindingLines } from './finding-lines.js';
import { LinkDetails, LinkLines } from './link-details.js';
import { PadDetails } from './pad-details.js';
import { dataLinksOf, drawnAs, type Entity, formatOn, type Pad, partId } from './parts.js';

interface Selected {
  title: string;
  details: ReactElement;
  /** Their links and findings are shown with it. */
  pads: Pad[];
}

function EntityDetails({ entity }: { entity: Entity }): ReactElement {
  const { hrefWith } = useAddress();
  const pads = entity.pads.map((pad) => [
    `Pad ${pad.index}`,
    <a key={pad.key} className="mono" href={hrefWith({ part: partId('pad', pad) })}>
      {formatOn(entity, pad) || pad.direction.toLowerCase()}
    </a>,
  ]);
  const kind = entity.function ?? entity.statedType;
  const nodes = entity.interfaces.map(({ path }) => path).join(' ');
  return <Facts facts={{ Function: kind, Node: nodes, ...Object.fromEntries(pads) }} />;
}

function find(graph: GraphFragment, part: string | undefined): Selected | undefined {
  const link = dataLinksOf(graph).find((candidate) => partId('link', candidate) === part);
  if (link) return { title: 'Link', details: <LinkDetails graph={graph} link={link} />, pads: [] };
  for (const entity of graph.entities) {
    if (partId('entity', entity) === part)
      return { title: entity.name, details: <EntityDetails entity={entity} />, pads: entity.pads };
    const pad = entity.pads.find((candidate) => partId('pad', candidate) === part);
    if (pad)
      return { title: `Pad ${pad.label}`, details: <PadDetails entity={entity} pad={pad} />, pads: [pad] };
  }
}

/** The selected part with its findings, and then the other findings. */
export function Inspector({ graph }: { graph: GraphFragment }): ReactElement {
  const { params, replace } = useAddress();
  const selected = find(graph, params.part);
  const parts = selected ? [params.part, ...selected.pads.map((pad) => partId('pad', pad))] : [];
  const concerns = ({ subjects }: FindingFragment): boolean =>
    subjects.some((subject) => parts.includes(drawnAs(graph, subject)));
  const others = graph.findings.filter((finding) => !concerns(finding));
  const close = (
    <button className="quiet" aria-label="Close" onClick={() => replace({ part: null })}>
      ×
    </button>
  );
  return (
    <div className="stack">
      {selected && (
        <Card title={selected.title} actions={close}>
          <div className="padded stack">{selected.details}</div>
          <div className="inspected">
            <FindingLines findings={graph.findings.filter(concerns)} />
            <LinkLines graph={graph} pads={selected.pads} />
          </div>
        </Card>
      )}
      {(others.length > 0 || !selected) && (
        <Card title={others.length < graph.findings.length ? 'Other findings' : 'Findings'}>
          {others.length > 0 ? (
            <FindingLines findings={others} />
          ) : (
            <Empty>
              <Status tone="good">Nothing is wrong.</Status>
            </Empty>
          )}
        </Card>
      )}
    </div>
  );
}
