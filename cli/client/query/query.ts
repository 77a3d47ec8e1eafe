import {
  getOperationAST,
  GraphQLError,
  type OperationDefinitionNode,
  parse,
  print as printNode,
} from 'graphql';
import { didYouMean } from '../../../core/text/near-names.js';
import { Refused } from '../../terminal/command.js';
import { readText } from '../../terminal/input.js';
import { jsonLine, print, printJson } from '../../terminal/output.js';
import { type Answer, Api } from '../api/api.js';
import { answersOf } from '../api/subscribe.js';
import type { ClientFlags } from '../options.js';

function operationIn(text: string, name: string | undefined): OperationDefinitionNode {
  try {
    const operation = getOperationAST(parse(text), name);
    if (operation) return operation;
  } catch (error) {
    if (!(error instanceof GraphQLError)) throw error;
    const [place] = error.locations ?? [];
    throw new Error(`Line ${place?.line}, column ${place?.column}: ${error.message}`);
  }
  throw new Error(name ? `The document has no operation "${name}".` : 'Name one operation with --operation.');
}

function toVariable(
  assignment: string,
  { variableDefinitions = [] }: OperationDefinitionNode,
): [string, unknown] {
  const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
  if (name === undefined) throw new Error(`"${assignment}" sets nothing. Give --var NAME=VALUE.`);
  const types = new Map(
    variableDefinitions.map(({ variable, type }) => [variable.name.value, printNode(type)]),
  );
  const type = types.get(name);
  if (type === undefined)
    throw new Error(`The operation declares no variable "${name}".${didYouMean(name, types.keys())}`);
  try {
    return [name, /^(String|ID|BigInt)!?$/.test(type) ? value : JSON.parse(value)];
  } catch {
    // Enum values and times are text too.
    return [name, value];
  }
}

function checkAnswer({ errors = [] }: Answer): void {
  if (errors[0]) throw new Refused(errors[0].message);
}

export async function query(
  source: string,
  flags: ClientFlags & { var?: string[]; operation?: string },
): Promise<void> {
  const api = new Api(flags);
  const text = source.includes('{') ? source : await readText(source);
  const operation = operationIn(text, flags.operation);
  const variables = Object.fromEntries(
    (flags.var ?? []).map((assignment) => toVariable(assignment, operation)),
  );
  const request = { query: text, variables, operationName: flags.operation };
  if (operation.operation !== 'subscription') {
    const answer = await api.send(request);
    await printJson(answer);
    return checkAnswer(answer);
  }
  for await (const answer of answersOf(api, request)) {
    await print([jsonLine(answer)]);
    checkAnswer(answer);
  }
}
