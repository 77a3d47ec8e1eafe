import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

const packages = fs.readFileSync(path.join(import.meta.dirname, 'packages.txt'), 'utf8').match(/\S+/g) ?? [];

/** @type {(name: string) => boolean} */
function isInstalled(name) {
  // Debian 13 renamed some libraries, and the new package only provides the old name.
  const query = ['--show', '--showformat=${db:Status-Status}\n', name, `${name}t64`];
  return /^installed$/m.test(spawnSync('dpkg-query', query, { encoding: 'utf8' }).stdout);
}

/**
 * Says what keeps the lab from running this kernel here and how to mend it, or undefined when nothing does.
 * @type {(kernel?: string) => string | undefined}
 */
export function missingForLab(kernel = '6.12') {
  if (process.platform !== 'linux' || process.arch !== 'x64' || !fs.existsSync('/etc/debian_version')) {
    return 'The kernel lab needs Debian on x86-64. A container will do.';
  }
  const missing = packages.filter((name) => !isInstalled(name));
  if (missing.length > 0) {
    return `The kernel lab lacks packages: sudo apt-get update && sudo apt-get install ${missing.join(' ')}`;
  }
  const check = spawnSync(path.join(import.meta.dirname, 'prepare.sh'), [kernel, '--check'], {
    encoding: 'utf8',
  });
  return check.status === 0 ? undefined : check.stderr.trim();
}
