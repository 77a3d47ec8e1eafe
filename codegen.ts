// The types of the operations that the command line and the dashboard send, from the public schema.
import type { CodegenConfig } from '@graphql-codegen/cli';

const client = (documents: string, config: object = {}): CodegenConfig['generates'][string] => ({
  documents: [documents, '!**/generated/**'],
  preset: 'client',
  presetConfig: { fragmentMasking: false },
  config: {
    scalars: { DateTime: 'string', BigInt: 'string', JSON: 'unknown' },
    enumsAsTypes: true,
    useTypeImports: true,
    ...config,
  },
});

export default {
  schema: 'schema.graphql',
  ignoreNoDocuments: true,
  emitLegacyCommonJSImports: false,
  generates: {
    // As strings, so that a command starts without loading a GraphQL parser.
    'cli/client/generated/': client('cli/client/**/*.graphql', { documentMode: 'string' }),
    'dashboard/generated/': client('dashboard/**/*.{ts,tsx,graphql}'),
  },
} satisfies CodegenConfig;
