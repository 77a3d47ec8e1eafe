import {
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  getNamedType,
  getNullableType,
  type GraphQLNamedType,
  type GraphQLOutputType,
  type GraphQLSchema,
  isInterfaceType,
  isListType,
  isObjectType,
  Kind,
  SchemaMetaFieldDef,
  type SelectionSetNode,
  TypeMetaFieldDef,
  visit,
} from 'graphql';
import { ApiError } from '../errors.js';
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE } from '../fleet/page.js';
import { type Limits, overLimit } from '../limits.js';

/** Lists are only guessed at here, to refuse cycles before any work. `budget.ts` counts their real lengths. */
const ASSUMED_LIST_LENGTH = 4;

/** Text costs one value for this many characters. */
export const CHARACTERS_PER_VALUE = 32;

/** An alias is repeated in the answer for every item. */
export const costOfName = ({ alias }: FieldNode): number =>
  1 + Math.floor((alias?.value.length ?? 0) / CHARACTERS_PER_VALUE);

export const limitError = (limits: Limits, name: keyof Limits, status?: number): ApiError =>
  new ApiError('LIMIT_EXCEEDED', overLimit(limits, name), status);

export function typeOfField(
  parent: GraphQLNamedType | null | undefined,
  name: string,
): GraphQLOutputType | undefined {
  if (name === '__schema') return SchemaMetaFieldDef.type;
  if (name === '__type') return TypeMetaFieldDef.type;
  return isObjectType(parent) || isInterfaceType(parent) ? parent.getFields()[name]?.type : undefined;
}

function pageSizeOf(field: FieldNode): number {
  const value = field.arguments?.find(({ name }) => name.value === 'first' || name.value === 'last')?.value;
  return value?.kind === Kind.INT
    ? Math.max(0, Math.min(Number(value.value), MAX_PAGE_SIZE))
    : DEFAULT_PAGE_SIZE;
}

/** Throws at the first limit that a document passes. It need not be valid, and is checked before validation. */
export function checkQueryLimits(schema: GraphQLSchema, document: DocumentNode, limits: Limits): void {
  const check = (name: keyof Limits, value: number): void => {
    if (value > limits[name]) throw limitError(limits, name);
  };
  let written = 0;
  visit(document, {
    Field: () => check('queryFields', ++written),
    FragmentSpread: () => check('queryFields', ++written),
  });

  const fragments = new Map<string, FragmentDefinitionNode>();
  for (const node of document.definitions)
    if (node.kind === Kind.FRAGMENT_DEFINITION) fragments.set(node.name.value, node);
  const expanding = new Set<unknown>();
  let [fields, aliases] = [0, 0];

  function costOf(
    set: SelectionSetNode,
    type: GraphQLNamedType | null | undefined,
    depth: number,
    pageSize: number,
  ): number {
    let cost = 0;
    for (const selection of set.selections) {
      check('queryFields', ++fields);
      if (selection.kind === Kind.FIELD) cost += costOfField(selection, type, depth, pageSize);
      else {
        const fragment =
          selection.kind === Kind.FRAGMENT_SPREAD ? fragments.get(selection.name.value) : selection;
        if (!fragment || expanding.has(fragment)) continue;
        expanding.add(fragment);
        const condition = fragment.typeCondition ? schema.getType(fragment.typeCondition.name.value) : type;
        cost += costOf(fragment.selectionSet, condition, depth, pageSize);
        expanding.delete(fragment);
      }
    }
    return cost;
  }

  function costOfField(
    field: FieldNode,
    parent: GraphQLNamedType | null | undefined,
    depth: number,
    pageSize: number,
  ): number {
    check('queryDepth', depth);
    if (field.alias) check('queryAliases', ++aliases);
    const own = costOfName(field);
    if (!field.selectionSet) return own;
    const name = field.name.value;
    const type = typeOfField(parent, name);
    const known =
      name === 'nodes' ? pageSize : name === 'types' ? Object.keys(schema.getTypeMap()).length : undefined;
    const length = isListType(getNullableType(type)) ? (known ?? ASSUMED_LIST_LENGTH) : 1;
    return own + length * costOf(field.selectionSet, getNamedType(type), depth + 1, pageSizeOf(field));
  }

  for (const node of document.definitions) {
    if (node.kind !== Kind.OPERATION_DEFINITION) continue;
    [fields, aliases] = [0, 0];
    check('queryCost', costOf(node.selectionSet, schema.getRootType(node.operation), 1, DEFAULT_PAGE_SIZE));
  }
}
