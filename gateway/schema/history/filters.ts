import type { InputShapeFromFields } from '@pothos/core';
import { CHANGE_KINDS } from '../../../core/diff/kinds.js';
import type { ChangeFilter } from '../../history/reader.js';
import { builder, type InputFields } from '../builder.js';
import { describedEnum } from '../common/enums.js';
import { idOrKey } from '../common/ids.js';
import { LabelInput, toLabels } from '../common/labels.js';

export const ChangeKindEnum = describedEnum('ChangeKind', 'What a change is about.', CHANGE_KINDS);

/** What the filters of changes and of commands have in common. */
export const logFilterFields = (t: InputFields) => ({
  hostId: t.id({ description: 'The `id` or `key` of the host.' }),
  hostName: t.string({ description: 'The present name of the host.' }),
  labels: t.field({ type: [LabelInput], description: 'The host has all of these now.' }),
  deviceId: t.id({ description: 'The `id` or `key` of the device.' }),
  actor: t.string({ description: 'The name of the token or profile.' }),
  since: t.field({ type: 'DateTime', description: 'At or after this instant.' }),
  until: t.field({ type: 'DateTime', description: 'Before this instant.' }),
});

const ownerOf = (type: string, id: string | null | undefined): string | undefined =>
  id == null ? undefined : idOrKey(type, id).owner;

export const toLogFilter = (
  input: InputShapeFromFields<ReturnType<typeof logFilterFields>> | null | undefined,
): Omit<ChangeFilter, 'kinds' | 'commandId'> => ({
  host: { id: ownerOf('Host', input?.hostId), name: input?.hostName, labels: toLabels(input?.labels) },
  deviceId: ownerOf('Device', input?.deviceId),
  actor: input?.actor ?? undefined,
  since: input?.since ?? undefined,
  until: input?.until ?? undefined,
});

export const ChangeFilterInput = builder.inputType('ChangeFilter', {
  description: 'Selects changes. All that is given must hold.',
  fields: (t) => ({
    ...logFilterFields(t),
    kinds: t.field({ type: [ChangeKindEnum], description: 'The kind is one of these.' }),
    commandId: t.id({ description: 'The `id` of the command that caused it.' }),
  }),
});

export const toChangeFilter = (
  input: typeof ChangeFilterInput.$inferInput | null | undefined,
): ChangeFilter => ({
  ...toLogFilter(input),
  kinds: input?.kinds ?? undefined,
  commandId: ownerOf('Command', input?.commandId),
});
