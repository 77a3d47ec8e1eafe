// Derives each dialect's schema from prisma/schema.prisma, and the SQL that leads from one schema to another.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

/** @typedef {'sqlite' | 'postgres'} Dialect */

/** @type {Dialect[]} */
export const DIALECTS = ['sqlite', 'postgres'];
export const PRISMA_FOLDER = path.resolve(import.meta.dirname, '../prisma');
export const SCHEMA_FILE = path.join(PRISMA_FOLDER, 'schema.prisma');

/** @type {(source: string, dialect: Dialect) => string} */
export function schemaFor(source, dialect) {
  if (dialect === 'postgres') return source;
  // In SQLite an INTEGER key has 64 bits too, and unlike a BIGINT key it needs no index of its own.
  return source.replace('"postgresql"', '"sqlite"').replace(/BigInt(\s+@id)/g, 'Int$1');
}

/** The WebAssembly build of Prisma's schema engine, which comes from npm like any other package. */
async function loadEngine() {
  const name = '@prisma/schema-engine-wasm/schema_engine_bg';
  const bindings = await import(name);
  const folder = path.dirname(createRequire(import.meta.url).resolve(name));
  const code = fs.readFileSync(path.join(folder, 'schema_engine_bg.wasm'));
  const { instance } = await Reflect.get(globalThis, 'WebAssembly').instantiate(code, {
    './schema_engine_bg.js': bindings,
  });
  bindings.__wbg_set_wasm(instance.exports);
  /** @type {() => void} */ (instance.exports.__wbindgen_start)();
  return bindings.SchemaEngine;
}

/** @type {ReturnType<typeof loadEngine> | undefined} */
let engineClass;

/**
 * Comparing two schemas needs no database, but the engine insists on greeting one.
 * @type {(dialect: Dialect) => Promise<unknown>}
 */
async function absentDatabase(dialect) {
  const { bindMigrationAwareSqlAdapterFactory } = await import('@prisma/driver-adapter-utils');
  const identity = { provider: dialect, adapterName: 'absent' };
  const connect = async () => ({
    ...identity,
    queryRaw: async () => ({ columnNames: [], columnTypes: [], rows: [] }),
    executeRaw: async () => 0,
    executeScript: async () => {},
    startTransaction: () => Promise.reject(new Error('There is no database.')),
    dispose: async () => {},
  });
  return bindMigrationAwareSqlAdapterFactory({ ...identity, connect, connectToShadowDb: connect });
}

/**
 * `from` and `to` are texts of prisma/schema.prisma. A `from` of null is an empty database.
 * @type {(from: string | null, to: string, dialect: Dialect) => Promise<string>}
 */
export async function migrationSql(from, to, dialect) {
  /** @type {(source: string) => object} */
  const side = (source) => ({
    tag: 'schemaDatamodel',
    files: [{ path: 'schema.prisma', content: schemaFor(source, dialect) }],
  });
  const datamodels = [['schema.prisma', schemaFor(to, dialect)]];
  const Engine = await (engineClass ??= loadEngine());
  const engine = await Engine.new({ datamodels }, () => {}, await absentDatabase(dialect));
  const { stdout } = await engine.diff({
    from: from === null ? { tag: 'empty' } : side(from),
    to: side(to),
    script: true,
    exitCode: null,
    filters: { externalTables: [], externalEnums: [] },
  });
  // Tables go into the connection's own schema, and creating another needs a right that few users have.
  return stdout.replace(/^-- CreateSchema\n.*\n\n/m, '');
}
