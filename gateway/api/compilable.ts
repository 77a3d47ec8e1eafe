import {
  type DocumentNode,
  type ExecutionArgs,
  type GraphQLSchema,
  TypeInfo,
  visit,
  visitWithTypeInfo,
} from 'graphql';

const defaulted = new WeakMap<DocumentNode, string[]>();

/** The variables that stand where an argument or input field has a default. */
function variablesOverDefaults(schema: GraphQLSchema, document: DocumentNode): string[] {
  const names: string[] = [];
  const types = new TypeInfo(schema);
  const visitor = visitWithTypeInfo(types, {
    VariableDefinition: () => false,
    Variable({ name }) {
      if (types.getDefaultValue() !== undefined) names.push(name.value);
    },
  });
  visit(document, visitor);
  return names;
}

/** graphql-jit puts null, not the default, where such a variable is left out. The interpreter takes those requests. */
export function isCompilable({ schema, document, variableValues }: ExecutionArgs): boolean {
  let names = defaulted.get(document);
  if (!names) defaulted.set(document, (names = variablesOverDefaults(schema, document)));
  return names.every((name) => variableValues?.[name] !== undefined);
}
