import {
  defaultFieldResolver,
  type ExecutionResult,
  getNamedType,
  getNullableType,
  GraphQLError,
  type GraphQLField,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  isCompositeType,
  isListType,
  isObjectType,
} from 'graphql';
import type { Context } from './context.js';
import { limitError } from './query-limits.js';
import { weightOfItem, weightOfValue } from './weight.js';

/** A field that waits, on the database or an agent, costs as much as this many values. */
const COST_OF_WAITING = 200;

/** Never seen by a client, since the whole result is replaced. It is made once, with a path, so that nothing locates it. */
const SPENT = new GraphQLError('The budget is spent.', { path: [] });

/** Fields whose one value may be long, beside those of the type JSON. */
const LONG_TEXTS = new Set(['source', 'text', 'hex', 'base64', 'dataUrl']);

const mayBeLong = ({ name, type }: GraphQLField<unknown, Context>): boolean =>
  getNamedType(type).name === 'JSON' || (getNamedType(type).name === 'String' && LONG_TEXTS.has(name));

function meter(field: GraphQLField<unknown, Context>): void {
  const resolve = field.resolve ?? defaultFieldResolver;
  const isList = isListType(getNullableType(field.type));
  const isLong = mayBeLong(field);
  const charge = (budget: Context['budget'], info: GraphQLResolveInfo, value: unknown): unknown => {
    if (isLong) budget.left -= weightOfValue(value);
    if (!isList || !Array.isArray(value)) return value;
    budget.left -= value.length * weightOfItem(info);
    return budget.left < 0 ? [] : value;
  };
  field.resolve = (source, args, context, info) => {
    const { budget } = context;
    if (budget.left < 0) {
      if (isList) return [];
      throw SPENT;
    }
    const value = resolve(source, args, context, info);
    if (!(value instanceof Promise)) return charge(budget, info, value);
    budget.left -= COST_OF_WAITING;
    return value.then(charge.bind(null, budget, info));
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
      if (mayBeCostly || mayBeLong(field) || field.args.length > 0) meter(field);
    }
  }
  return schema;
}
