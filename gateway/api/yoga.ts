import { useGraphQlJit } from '@envelop/graphql-jit';
import { type DocumentNode, type ExecutionResult, GraphQLError, type Source } from 'graphql';
import { createYoga, type Plugin, type YogaServerInstance } from 'graphql-yoga';
import { withoutSecrets } from '../access/secrets.js';
import { internalError } from '../errors.js';
import type { Limits } from '../limits.js';
import { schema } from '../schema/schema.js';
import type { Services } from '../services.js';
import { meterSchema, withinBudget } from './budget.js';
import { isCompilable } from './compilable.js';
import type { Context } from './context.js';
import { checkQueryLimits, limitError } from './query-limits.js';
import type { Subscriptions } from './subscriptions.js';

/** Whoever calls it has authenticated the viewer, and passes the context in. */
export type Api = YogaServerInstance<Context, Context>;

type Parse = (source: string | Source, options?: object) => DocumentNode;

function parseWithin(limits: Limits, parse: Parse, source: string | Source): DocumentNode {
  try {
    const document = parse(source, { maxTokens: limits.queryTokens });
    checkQueryLimits(schema, document, limits);
    return document;
  } catch (error) {
    if (error instanceof RangeError) throw limitError(limits, 'queryDepth');
    const isTooLong = error instanceof GraphQLError && error.message.includes('Parsing aborted');
    throw isTooLong ? limitError(limits, 'queryTokens') : error;
  }
}

const useLimits = (limits: Limits): Plugin<Context> => ({
  onParse({ parseFn, setParseFn }) {
    setParseFn((source: string | Source) => parseWithin(limits, parseFn as Parse, source));
  },
  onExecute: ({ args }) => ({
    onExecuteDone({ result, setResult }) {
      if (args.contextValue.budget.left < 0)
        setResult(withinBudget(result as ExecutionResult, args.contextValue));
    },
  }),
});

const useSubscriptions = (subscriptions: Subscriptions): Plugin<Context> => ({
  onSubscribe: ({ setSubscribeFn }) => setSubscribeFn((args) => subscriptions.subscribe(args)),
});

const isMeantForClients = (error: unknown): error is GraphQLError =>
  error instanceof GraphQLError && (!error.originalError || isMeantForClients(error.originalError));

export function createApi({ limits, log }: Services, subscriptions: Subscriptions): Api {
  function maskError(error: unknown): Error {
    if (isMeantForClients(error)) {
      // The errors of a compiled query cannot be written to.
      const { nodes, path, extensions } = error;
      const message = withoutSecrets(error.message);
      return message === error.message ? error : new GraphQLError(message, { nodes, path, extensions });
    }
    const { path, originalError } =
      error instanceof GraphQLError ? error : { path: undefined, originalError: error };
    log.error({ err: originalError, path }, 'A request failed.');
    const { message, code } = internalError();
    return new GraphQLError(message, { path, extensions: { code } });
  }

  return createYoga<Context, Context>({
    schema: meterSchema(schema),
    plugins: [
      useGraphQlJit({}, { enableIf: isCompilable }),
      useLimits(limits),
      useSubscriptions(subscriptions),
    ],
    maskedErrors: { maskError },
    maxRequestBodySize: limits.requestBytes,
    // The server around it does these, before anyone is authenticated.
    cors: false,
    graphiql: false,
    landingPage: false,
    multipart: false,
    logging: false,
  });
}
