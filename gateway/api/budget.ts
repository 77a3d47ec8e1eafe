import {
  defaultFieldResolver,
  type ExecutionResult,
  type FieldNode,
  getNamedType,
  getNullableType,
  type GraphQLField,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  isCompositeType,
  isListType,
  isObjectType,
  Kind,
  type SelectionSetNode,
} from 'graphql';
import type { Context } from './context.js';
import { limitError } from './query-limits.js';

/** A field that waits, on the database or an agent, costs as much as this many values. */
const COST_OF_WAITING = 200;

/** Never seen by a client, since the whole result is replaced. It is made once because stacks are costly. */
const SPENT = new Error('The budget is spent.');

const widths = new WeakMap<FieldNode, number>();

function widthOfSet(set: SelectionSetNode | undefined, info: GraphQLResolveInfo): number {
  let width = 0;
  for (const selection of set?.selections ?? []) {
    const inner = selection.kind === Kind.FRAGMENT_SPREAD ? info.fragments[selection.name.value] : selection;
    width += selection.kind === Kind.FIELD ? 1 : widthOfSet(inner?.selectionSet, info);
  }
  return width;
}

/** How many fields are asked of each item of a list. */
function widthOf(info: GraphQLResolveInfo): number {
  let total = 0;
  for (const node of info.fieldNodes) {
    const width = widths.get(node) ?? Math.max(1, widthOfSet(node.selectionSet, info));
    widths.set(node, width);
    total += width;
  }
  return total;
}

function meter(field: GraphQLField<unknown, Context>): void {
  const resolve = field.resolve ?? defaultFieldResolver;
  const isList = isListType(getNullableType(field.type));
  field.resolve = (source, args, context, info) => {
    const { budget } = context;
    if (budget.left < 0) {
      if (isList) return [];
      throw SPENT;
    }
    const charge = (value: unknown): unknown => {
      if (!isList || !Array.isArray(value)) return value;
      budget.left -= value.length * widthOf(info);
      return budget.left < 0 ? [] : value;
    };
    const value = resolve(source, args, context, info);
    if (!(value instanceof Promise)) return charge(value);
    budget.left -= COST_OF_WAITING;
    return value.then(charge);
  };
}

export const withinBudget = (result: ExecutionResult, { budget, services }: Context): ExecutionResult =>
  budget.left < 0 ? { data: null, errors: [limitError(services.limits, 'queryCost')] } : result;

const metered = new WeakSet<GraphQLSchema>();

/** Makes lists and slow fields draw on the request's budget, and stop once it is spent. */
export function meterSchema(schema: GraphQLSchema): GraphQLSchema {
  if (metered.has(schema)) return schema;
  metered.add(schema);
  for (const type of Object.values(schema.getTypeMap())) {
    if (!isObjectType(type) || type.name.startsWith('__') || type === schema.getSubscriptionType()) continue;
    for (const field of Object.values(type.getFields())) {
      const mayBeCostly =
        isListType(getNullableType(field.type)) || isCompositeType(getNamedType(field.type));
      if (mayBeCostly || field.args.length > 0) meter(field);
    }
  }
  return schema;
}
