// node scripts/prisma.js generate       writes both Prisma clients into gateway/store/generated/
// node scripts/prisma.js migrate NAME   writes the SQL for what changed in prisma/schema.prisma
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { DIALECTS, migrationSql, PRISMA_FOLDER, SCHEMA_FILE, schemaFor } from './prisma-schemas.js';

const root = path.dirname(PRISMA_FOLDER);
const source = fs.readFileSync(SCHEMA_FILE, 'utf8');
const require = createRequire(import.meta.url);

/** @type {(file: string) => string | null} */
const readIfThere = (file) => (fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : null);

function generate() {
  const folder = path.join(root, 'gateway/store/generated');
  const stampFile = path.join(folder, 'stamp');
  const stamp = `${require('prisma/package.json').version}\n${source}`;
  if (readIfThere(stampFile) === stamp) return;

  fs.mkdirSync(folder, { recursive: true });
  for (const dialect of DIALECTS) {
    const schema = path.join(folder, `${dialect}.prisma`);
    fs.writeFileSync(schema, schemaFor(source, dialect).replace(/(output\s*=).*/, `$1 "./${dialect}"`));
    execFileSync(
      process.execPath,
      [require.resolve('prisma/build/index.js'), 'generate', '--schema', schema],
      {
        cwd: root,
        env: { ...process.env, CHECKPOINT_DISABLE: '1' },
        stdio: ['ignore', 'ignore', 'inherit'],
      },
    );
  }
  fs.writeFileSync(stampFile, stamp);
}

/** @type {(name: string) => Promise<void>} */
async function migrate(name) {
  const migratedFile = path.join(PRISMA_FOLDER, 'migrated.prisma');
  const migrated = readIfThere(migratedFile);
  if (migrated === source) return console.log('The migrations already match prisma/schema.prisma.');

  for (const dialect of DIALECTS) {
    const folder = path.join(PRISMA_FOLDER, 'migrations', dialect);
    const number = String(fs.readdirSync(folder).length + 1).padStart(4, '0');
    const file = path.join(folder, `${number}-${name}.sql`);
    fs.writeFileSync(file, await migrationSql(migrated, source, dialect));
    console.log(`Wrote ${path.relative(root, file)}`);
  }
  fs.writeFileSync(migratedFile, source);
}

const [command, name = ''] = process.argv.slice(2);
if (command === 'generate') generate();
else if (command === 'migrate' && /^[a-z0-9-]+$/.test(name)) await migrate(name);
else {
  console.error('Usage: node scripts/prisma.js generate | migrate lower-case-name');
  process.exitCode = 2;
}
