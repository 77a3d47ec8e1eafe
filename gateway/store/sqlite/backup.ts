import fs from 'node:fs';
import path from 'node:path';
import { reasonOf } from '../failure.js';
import { pendingMigrations } from '../migrations.js';
import { createPrivately, databaseFile, existingDatabaseFile, lockDataFolder } from './folder.js';
import { appliedMigrations, withConnection } from './migrate.js';

/** The database moves first: left without its log it would look whole, and lack its newest commits. */
const SUFFIXES = ['', '-wal', '-shm'];

function flush(fileOrFolder: string): void {
  const descriptor = fs.openSync(fileOrFolder, 'r');
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Copies one instant of a database, commits still in its log included. `target` is whole or absent. */
function copy(source: string, target: string, beforeRenaming: () => void = () => {}): void {
  const partial = `${target}.${process.pid}.partial`;
  try {
    createPrivately(partial);
    withConnection(source, { readonly: true }, (connection) =>
      connection.prepare('VACUUM INTO ?').run(partial),
    );
    flush(partial);
    beforeRenaming();
    fs.renameSync(partial, target);
    flush(path.dirname(target));
  } finally {
    for (const file of [partial, `${partial}-journal`]) fs.rmSync(file, { force: true });
  }
}

/** A gateway may be running. */
export function backUp(dataDir: string, target: string): void {
  const source = existingDatabaseFile(dataDir);
  try {
    if (fs.existsSync(target)) throw new Error('It exists already. Name a new file.');
    if (!fs.existsSync(path.dirname(target))) throw new Error('Its folder does not exist.');
    copy(source, path.resolve(target));
  } catch (error) {
    throw new Error(`Cannot write the backup ${target}: ${reasonOf(error)}`);
  }
}

function checkBackup(file: string): void {
  if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) throw new Error('There is no such file.');
  withConnection(file, { readonly: true }, (connection) => {
    const applied = appliedMigrations(connection);
    if (applied.length === 0) throw new Error('It is empty.');
    pendingMigrations('sqlite', applied);
    const verdict = String(connection.pragma('quick_check(1)', { simple: true }));
    if (verdict !== 'ok') throw new Error(`It is damaged (${verdict.split('\n').at(-1)}).`);
  });
}

/** Moves the database, which may be damaged, into a folder that is itself a data folder. */
function setAside(file: string): string | null {
  const parts = SUFFIXES.map((suffix) => file + suffix).filter((part) => fs.existsSync(part));
  if (parts.length === 0) return null;
  const day = new Date().toISOString().slice(0, 10);
  const folder = fs.mkdtempSync(path.join(path.dirname(file), `replaced-${day}-`));
  for (const part of parts) fs.renameSync(part, path.join(folder, path.basename(part)));
  flush(folder);
  return folder;
}

/** Gives the folder that keeps the database which the backup replaced, if there was one. */
export function restore(dataDir: string, backup: string): string | null {
  const unlock = lockDataFolder(dataDir);
  try {
    const file = databaseFile(dataDir);
    let replaced: string | null = null;
    checkBackup(backup);
    copy(path.resolve(backup), file, () => (replaced = setAside(file)));
    return replaced;
  } catch (error) {
    throw new Error(`Cannot restore ${backup}: ${reasonOf(error)}`);
  } finally {
    unlock();
  }
}
