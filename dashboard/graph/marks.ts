import type { GraphFragment, SubjectFragment } from '../generated/graphql.js';
import { SEVERITY_TONES, type Tone, worstFirst } from '../ui/status.js';
import { dataLinksOf, drawnAs, formatOn, partId } from './parts.js';

export const DIFFERENCES = {
  added: { tone: 'good', sign: '+' },
  removed: { tone: 'bad', sign: '−' },
  changed: { tone: 'info', sign: 'Δ' },
} as const;

export interface Mark {
  tone: Tone;
  /** In place of the tone's icon. */
  sign?: string;
  /** Its link carries the icon. */
  quiet?: boolean;
  notes: string[];
  /** The format that a pad had before. */
  was?: string;
}

/** By `partId`. */
export type Marks = Map<string, Mark>;

/** The first look that a part gets stays. */
function add(marks: Marks, part: string | undefined, look: Omit<Mark, 'notes'>, note: string): void {
  if (!part) return;
  const mark = marks.get(part) ?? { ...look, notes: [] };
  marks.set(part, { ...mark, notes: [...new Set([...mark.notes, note])] });
}

export function findingMarks(graph: GraphFragment): Marks {
  const marks: Marks = new Map();
  for (const { severity, subjects, message } of worstFirst(graph.findings)) {
    if (severity === 'INFO') break;
    const onLink = subjects.some(({ __typename }) => __typename === 'DataLink');
    for (const subject of subjects) {
      const look = { tone: SEVERITY_TONES[severity], quiet: onLink && subject.__typename === 'Pad' };
      add(marks, drawnAs(graph, subject), look, message);
    }
  }
  return marks;
}

export interface Comparison {
  from: GraphFragment;
  differences: { summary: string; subject?: SubjectFragment | null }[];
}

const partIds = (graph: GraphFragment): Set<string> =>
  new Set([
    ...graph.entities.map((entity) => partId('entity', entity)),
    ...dataLinksOf(graph).map((link) => partId('link', link)),
  ]);

const padFormats = ({ entities }: GraphFragment): Map<string, string> =>
  new Map(
    entities.flatMap((entity) =>
      entity.pads.map((pad) => [partId('pad', pad), formatOn(entity, pad)] as const),
    ),
  );

export function differenceMarks(to: GraphFragment, { from, differences }: Comparison): Marks {
  const marks: Marks = new Map();
  const [before, after] = [partIds(from), partIds(to)];
  for (const part of after) if (!before.has(part)) add(marks, part, DIFFERENCES.added, 'Added');
  for (const part of before) if (!after.has(part)) add(marks, part, DIFFERENCES.removed, 'Removed');
  const formats = padFormats(to);
  for (const [pad, was] of padFormats(from))
    if (was !== (formats.get(pad) ?? was)) add(marks, pad, { ...DIFFERENCES.changed, was }, `It was ${was}`);
  for (const { subject, summary } of differences)
    if (subject) add(marks, drawnAs(to, subject) ?? drawnAs(from, subject), DIFFERENCES.changed, summary);
  return marks;
}

function union<Part extends { key: string }>(parts: Part[], others: Part[]): Part[] {
  const keys = new Set(parts.map(({ key }) => key));
  return [...parts, ...others.filter(({ key }) => !keys.has(key))];
}

/** A graph together with what has left it. */
export const withRemoved = (to: GraphFragment, from: GraphFragment): GraphFragment => ({
  ...to,
  entities: union(to.entities, from.entities),
  links: union(to.links, from.links),
});
