import { type DocumentNode, execute as interpret, type ExecutionArgs, type ExecutionResult } from 'graphql';
import { type CompiledQuery, compileQuery, isCompiledQuery } from 'graphql-jit';
import type { Soon } from '../fleet/reader.js';
import { isCompilable } from './compilable.js';
import { isSmallToCompile } from './compiled-size.js';
import type { Context } from './context.js';
import { variablesFault } from './variables.js';

const compiled = new WeakMap<DocumentNode, Map<string | undefined, CompiledQuery>>();

function compile({ schema, document, operationName }: ExecutionArgs): CompiledQuery | undefined {
  const name = operationName ?? undefined;
  let operations = compiled.get(document);
  if (!operations) compiled.set(document, (operations = new Map()));
  if (!operations.has(name) && isSmallToCompile({ schema, document, operationName })) {
    const result = compileQuery(schema, document, name);
    if (isCompiledQuery(result)) operations.set(name, result);
  }
  return operations.get(name);
}

/** Runs a valid query or mutation, as compiled code where it can. */
export function execute(args: ExecutionArgs): Soon<ExecutionResult> {
  const fault = variablesFault(args.variableValues, (args.contextValue as Context).services.limits);
  if (fault) return { errors: [fault] };
  const operation = isCompilable(args) ? compile(args) : undefined;
  return operation
    ? operation.query(args.rootValue, args.contextValue, args.variableValues)
    : interpret(args);
}
