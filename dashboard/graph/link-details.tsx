import { type ReactElement, type ReactNode, use } from 'react';
import { useAction } from '../api/use-action.js';
import { Writable } from '../api/viewer.js';
import { type GraphFragment, SetUpLinkDocument } from '../generated/graphql.js';
import { useAddress } from '../shell/address.js';
import { Facts } from '../ui/page.js';
import { type DataLink, dataLinksOf, formatOn, linkState, partId } from './parts.js';

interface Props {
  graph: GraphFragment;
  link: DataLink;
}

function LinkSwitch({ graph, link }: Props): ReactNode {
  const { busy, run } = useAction(SetUpLinkDocument);
  if (!use(Writable) || link.immutable) return null;
  const enabled = !link.enabled;
  const switchSink =
    enabled && dataLinksOf(graph).some((other) => other.enabled && other.sink.key === link.sink.key);
  return (
    <button
      className="small"
      aria-disabled={busy}
      title={switchSink ? 'This also disables the other link into its sink.' : undefined}
      onClick={() =>
        busy ||
        void run(
          { linkId: link.id, enabled, switchSink },
          `The link was ${enabled ? 'enabled' : 'disabled'}.`,
        )
      }
    >
      {switchSink ? 'Switch to this' : enabled ? 'Enable' : 'Disable'}
    </button>
  );
}

export function LinkDetails({ graph, link }: Props): ReactElement {
  const { hrefWith } = useAddress();

  function end({ key }: { key: string }): ReactNode {
    const entity = graph.entities.find(({ pads }) => pads.some((pad) => pad.key === key));
    const pad = entity?.pads.find((candidate) => candidate.key === key);
    if (!entity || !pad) return null;
    return (
      <>
        <a href={hrefWith({ part: partId('pad', pad) })}>{pad.label}</a>
        <p className="mono">{formatOn(entity, pad)}</p>
      </>
    );
  }

  const state = (
    <span className="row">
      {linkState(link)} <LinkSwitch graph={graph} link={link} />
    </span>
  );
  return <Facts facts={{ From: end(link.source), To: end(link.sink), State: state }} />;
}

/** The links that end at some pads, those in use first. */
export function LinkLines({ graph, pads }: { graph: GraphFragment; pads: { key: string }[] }): ReactElement {
  const { hrefWith } = useAddress();
  const links = dataLinksOf(graph)
    .filter(({ source, sink }) => pads.some(({ key }) => key === source.key || key === sink.key))
    .sort((a, b) => Number(b.immutable) - Number(a.immutable) || Number(b.enabled) - Number(a.enabled));
  return (
    <ul className="lines link-lines" aria-label="Links">
      {links.map((link) => (
        <li key={link.key} className="row">
          <span className="grow">
            <a href={hrefWith({ part: partId('link', link) })}>{link.label}</a>{' '}
            <span className="tag">{linkState(link)}</span>
          </span>
          <LinkSwitch graph={graph} link={link} />
        </li>
      ))}
    </ul>
  );
}
