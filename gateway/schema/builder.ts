import SchemaBuilder from '@pothos/core';
import type { Context } from '../api/context.js';

interface Settings {
  Context: Context;
  DefaultFieldNullability: false;
  Scalars: {
    ID: { Input: string; Output: string };
    /** Milliseconds since 1970. */
    DateTime: { Input: number; Output: number };
    BigInt: { Input: bigint; Output: number | string };
    JSON: { Input: unknown; Output: unknown };
  };
}

export type Types = PothosSchemaTypes.ExtendDefaultTypes<Settings>;
export type Fields<Parent> = PothosSchemaTypes.ObjectFieldBuilder<Types, Parent>;
export type InputFields = PothosSchemaTypes.InputFieldBuilder<Types, 'InputObject'>;
export type Arguments = Fields<unknown>['arg'];

export const builder = new SchemaBuilder<Settings>({ defaultFieldNullability: false });
