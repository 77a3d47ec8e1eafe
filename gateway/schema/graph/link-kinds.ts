import { builder } from '../builder.js';
import { needs } from '../common/access.js';
import { NodeRef } from '../common/node.js';
import { DevicePartRef } from './device-part.js';
import { EntityRef } from './entity.js';
import { InterfaceRef } from './interface.js';
import { LinkRef } from './link.js';
import { PadRef } from './pad.js';
import { entityPart, existing, interfacePart, LINK_TYPES, type LinkPart, padAt } from './parts.js';

const link = { extensions: needs('VIEWER'), interfaces: () => [NodeRef, DevicePartRef, LinkRef] };

export const DataLinkRef = builder.objectRef<LinkPart<'data'>>(LINK_TYPES.data);

DataLinkRef.implement({
  ...link,
  description: 'Carries data from a source pad to a sink pad.',
  fields: (t) => ({
    source: t.field({
      type: PadRef,
      description: 'Where the data comes from.',
      resolve: ({ view, value: { source } }) => existing(padAt(view, source.entity, source.index)),
    }),
    sink: t.field({
      type: PadRef,
      description: 'Where the data goes.',
      resolve: ({ view, value: { sink } }) => existing(padAt(view, sink.entity, sink.index)),
    }),
  }),
});

builder.objectRef<LinkPart<'interface'>>(LINK_TYPES.interface).implement({
  ...link,
  description: 'Ties a device node to an entity that it controls.',
  fields: (t) => ({
    interface: t.field({
      type: InterfaceRef,
      description: 'The device node.',
      resolve: ({ view, value }) => existing(interfacePart(view, value.interface)),
    }),
    entity: t.field({
      type: EntityRef,
      description: 'The entity that it controls.',
      resolve: ({ view, value }) => existing(entityPart(view, value.entity)),
    }),
  }),
});

builder.objectRef<LinkPart<'ancillary'>>(LINK_TYPES.ancillary).implement({
  ...link,
  description: 'Ties two entities that form one unit, such as a sensor and its lens.',
  fields: (t) => ({
    primary: t.field({
      type: EntityRef,
      description: 'The main one: the sensor.',
      resolve: ({ view, value }) => existing(entityPart(view, value.primary)),
    }),
    ancillary: t.field({
      type: EntityRef,
      description: 'The one that serves it: the lens or the flash.',
      resolve: ({ view, value }) => existing(entityPart(view, value.ancillary)),
    }),
  }),
});

builder.objectRef<LinkPart<'unknown'>>(LINK_TYPES.unknown).implement({
  ...link,
  description: 'A link of a kind that this release does not know.',
  fields: (t) => ({
    sourceKernelId: t.field({
      type: 'BigInt',
      description: "The kernel's id of one end.",
      resolve: ({ value }) => value.sourceId,
    }),
    sinkKernelId: t.field({
      type: 'BigInt',
      description: "The kernel's id of the other end.",
      resolve: ({ value }) => value.sinkId,
    }),
  }),
});
