import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { node, root, run } from './steps.js';

/** npm writes this last, so it tells of a finished install. */
const INSTALLED = path.join(root, 'node_modules/.package-lock.json');

/** @type {(file: string) => Record<string, { version: string, optional?: boolean }>} */
const packagesIn = (file) => JSON.parse(fs.readFileSync(file, 'utf8')).packages;

/** @type {(...args: string[]) => void} */
export function npm(...args) {
  // The npm that started this script hands its own flags down.
  const own = [...args, '--no-global', '--no-dry-run', '--no-ignore-scripts'];
  const { npm_execpath: cli } = process.env;
  if (cli?.endsWith('npm-cli.js')) node(cli, ...own);
  else run('npm', own);
}

export function areDependenciesInstalled() {
  if (!fs.existsSync(INSTALLED)) return false;
  const installed = packagesIn(INSTALLED);
  return Object.entries(packagesIn(path.join(root, 'package-lock.json'))).every(
    ([folder, { version, optional }]) => folder === '' || optional || installed[folder]?.version === version,
  );
}

export function installDependencies() {
  const flags = ['--include=dev', '--no-audit', '--no-fund', '--loglevel=error'];
  // `npm ci` starts from nothing, which means compiling SQLite again.
  if (fs.existsSync(INSTALLED)) return npm('install', '--no-save', ...flags);
  console.error('This takes a few minutes, once.');
  npm('ci', ...flags);
}

/** Its binary fits only the major version of Node that installed it. */
export function canLoadSqlite() {
  const open = 'new (require("better-sqlite3"))(":memory:")';
  return spawnSync(process.execPath, ['--eval', open], { cwd: root }).status === 0;
}
