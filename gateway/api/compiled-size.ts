import {
  type ExecutionArgs,
  type FragmentDefinitionNode,
  getNamedType,
  getOperationAST,
  type GraphQLNamedType,
  type GraphQLObjectType,
  isAbstractType,
  isObjectType,
  Kind,
  type SelectionSetNode,
} from 'graphql';
import { typeOfField } from './query-limits.js';

const MAX_COMPILED_SELECTIONS = 1000;

/** graphql-jit writes a selection out once for each type that may answer it, which nested interfaces make exponential. */
export function isSmallToCompile({ schema, document, operationName }: ExecutionArgs): boolean {
  const fragments = new Map<string, FragmentDefinitionNode>();
  for (const node of document.definitions)
    if (node.kind === Kind.FRAGMENT_DEFINITION) fragments.set(node.name.value, node);
  const objectTypes = (type: GraphQLNamedType | null | undefined): readonly GraphQLObjectType[] =>
    isAbstractType(type) ? schema.getPossibleTypes(type) : isObjectType(type) ? [type] : [];

  let left = MAX_COMPILED_SELECTIONS;
  const fits = (set: SelectionSetNode | undefined, type: GraphQLObjectType): boolean =>
    (set?.selections ?? []).every((selection) => {
      if (selection.kind === Kind.FIELD) {
        const answering = objectTypes(getNamedType(typeOfField(type, selection.name.value)));
        return --left >= 0 && answering.every((inner) => fits(selection.selectionSet, inner));
      }
      const fragment =
        selection.kind === Kind.FRAGMENT_SPREAD ? fragments.get(selection.name.value) : selection;
      const condition = fragment?.typeCondition?.name.value;
      const applies = condition === undefined || objectTypes(schema.getType(condition)).includes(type);
      return !applies || fits(fragment?.selectionSet, type);
    });

  const operation = getOperationAST(document, operationName);
  const root = operation && schema.getRootType(operation.operation);
  return root != null && fits(operation?.selectionSet, root);
}
