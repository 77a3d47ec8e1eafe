import type { IncomingMessage, ServerResponse } from 'node:http';
import {
  type DocumentNode,
  type ExecutionArgs,
  type ExecutionResult,
  getOperationAST,
  OperationTypeNode,
} from 'graphql';
import type { Plugin } from 'graphql-yoga';
import { LRUCache } from 'lru-cache';
import { isRecord } from '../../core/diff/equal.js';
import { schema } from '../schema/schema.js';
import type { Context } from './context.js';
import { execute } from './execute.js';

const MAX_BODY_BYTES = 16 * 1024;
const QUERIES_KEPT = 256;
const PARAMETERS = new Set(['query', 'operationName', 'variables', 'extensions']);

const JSON_TYPE = 'application/json';
const GRAPHQL_TYPE = 'application/graphql-response+json';

/** What common clients accept, and what Yoga answers them with. */
const RESPONSE_TYPES = new Map([
  [undefined, JSON_TYPE],
  ['*/*', JSON_TYPE],
  [JSON_TYPE, JSON_TYPE],
  [GRAPHQL_TYPE, GRAPHQL_TYPE],
  [`${GRAPHQL_TYPE}, ${JSON_TYPE}`, GRAPHQL_TYPE],
  [`${GRAPHQL_TYPE},${JSON_TYPE};q=0.9`, GRAPHQL_TYPE],
]);

/** `executed` is the result of a request that took the shortcut, and then turned out to have errors. */
export type HandedOver = Context & { executed?: ExecutionResult };

const isPlainPost = ({ method, headers }: IncomingMessage): boolean =>
  method === 'POST' &&
  headers['content-type'] === JSON_TYPE &&
  headers['content-encoding'] === undefined &&
  Number(headers['content-length']) > 0 &&
  Number(headers['content-length']) <= MAX_BODY_BYTES &&
  RESPONSE_TYPES.has(headers.accept);

/** Undefined if the client went away. */
const readBody = (request: IncomingMessage): Promise<Buffer | undefined> =>
  new Promise((resolve) => {
    const chunks: Buffer[] = [];
    request.on('data', (chunk: Buffer) => chunks.push(chunk));
    request.on('end', () => resolve(Buffer.concat(chunks)));
    request.on('close', () => resolve(undefined));
  });

function parseRecord(body: Buffer): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(body.toString());
    return isRecord(value) ? value : {};
  } catch {
    return {};
  }
}

/**
 * Yoga's HTTP layer costs more than a small query does. So a query whose text Yoga has already parsed, held
 * against the limits and validated is executed and answered here. All else, and every error, is left to Yoga.
 */
export class Shortcut {
  readonly #documents = new LRUCache<string, DocumentNode>({ max: QUERIES_KEPT });

  readonly plugin: Plugin<HandedOver> = {
    onExecute: ({ args: { document, contextValue }, setExecuteFn }) => {
      const { params, executed } = contextValue;
      if (params.query && params.query.length < MAX_BODY_BYTES) this.#documents.set(params.query, document);
      setExecuteFn((args) => executed ?? execute(args));
    },
  };

  async serve(
    context: Context,
    request: IncomingMessage,
    response: ServerResponse,
    handOver: (context: HandedOver) => unknown,
  ): Promise<unknown> {
    if (!isPlainPost(request)) return handOver(context);
    const body = await readBody(request);
    if (!body) return;
    const args = this.#recognise(parseRecord(body), context);
    const executed = args && (await execute(args));
    if (!executed || executed.errors || context.budget.left < 0) {
      // Yoga looks there for a body that has been read.
      Object.assign(request, { body });
      return handOver({ ...context, executed });
    }
    response.setHeader('content-type', `${RESPONSE_TYPES.get(request.headers.accept)}; charset=utf-8`);
    return response.end(JSON.stringify(executed));
  }

  #recognise(parameters: Record<string, unknown>, contextValue: Context): ExecutionArgs | undefined {
    const { query, operationName = null, variables = null, extensions = null } = parameters;
    const document = typeof query === 'string' && this.#documents.get(query);
    if (!document || Object.keys(parameters).some((name) => !PARAMETERS.has(name))) return undefined;
    if (operationName !== null && typeof operationName !== 'string') return undefined;
    if (variables !== null && !isRecord(variables)) return undefined;
    if (extensions !== null && !isRecord(extensions)) return undefined;
    if (getOperationAST(document, operationName)?.operation !== OperationTypeNode.QUERY) return undefined;
    return { schema, document, operationName, variableValues: variables, contextValue };
  }
}
