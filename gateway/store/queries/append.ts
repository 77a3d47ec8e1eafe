import type { Database } from '../database.js';
import type { CommandRecord } from '../records.js';
import type { Batch } from '../store.js';
import { insert, TABLES, type Row, type Table } from '../tables.js';
import { toColumn, toNullableColumn } from '../text.js';
import { toChangeRows } from './change-rows.js';
import { moveHead } from './head.js';
import { REGISTER_KINDS } from './present.js';

/** One statement may not write a key twice, so of rows that share their first columns the last one stays. */
const lastOfEach = (rows: Row[], keyColumns = 1): Row[] => [
  ...new Map(rows.map((row) => [row.slice(0, keyColumns).join('\0'), row])).values(),
];

const commandRow = (command: CommandRecord, version: number): Row => [
  toColumn(command.id),
  command.position,
  version,
  Math.floor(command.createdAt),
  command.finishedAt === null ? null : Math.floor(command.finishedAt),
  command.status,
  toColumn(command.actor),
  toColumn(command.mutation),
  toNullableColumn(command.tokenId),
  toNullableColumn(command.hostId),
  toNullableColumn(command.deviceId),
  toNullableColumn(command.idempotencyKey),
  JSON.stringify(command),
];

function rowsOf(batch: Batch): [Table, Row[]][] {
  const { version, cursor } = batch.head;
  const changes = toChangeRows(batch.changes);
  const snapshots = batch.snapshots.map((snapshot) => [
    toColumn(snapshot.deviceId),
    snapshot.cursor,
    version,
    snapshot.revision,
    Math.floor(snapshot.observedAt),
    JSON.stringify(snapshot),
  ]);
  const hostSnapshots = batch.hostSnapshots.map((snapshot) => [
    toColumn(snapshot.hostId),
    snapshot.cursor,
    Math.floor(snapshot.observedAt),
    JSON.stringify(snapshot),
  ]);
  const registers = REGISTER_KINDS.flatMap((kind) =>
    batch[kind].map((record) => [kind, toColumn(record.id), version, JSON.stringify(record)]),
  );
  return [
    [TABLES.changes, changes.rows],
    [TABLES.values, [...changes.hashes].map(([json, hash]) => [hash, cursor, json])],
    [TABLES.sections, batch.sections.map(({ hash, json }) => [toColumn(hash), json])],
    [TABLES.snapshots, lastOfEach(snapshots, 2)],
    [TABLES.devices, lastOfEach(snapshots.map((row) => row.slice(0, 2)))],
    [TABLES.hostSnapshots, lastOfEach(hostSnapshots, 2)],
    [TABLES.registers, lastOfEach(registers, 2)],
    [TABLES.commands, lastOfEach(batch.commands.map((command) => commandRow(command, version)))],
  ];
}

export async function append(database: Database, batch: Batch): Promise<void> {
  const inserts = rowsOf(batch);
  await database.write(async (transaction) => {
    await moveHead(transaction, batch.head.version - 1, batch.head);
    for (const [table, rows] of inserts) await insert(transaction, table, rows);
    const { client, dialect } = transaction;
    if (dialect.announceCommit) await client.$executeRaw(dialect.announceCommit);
  });
}
