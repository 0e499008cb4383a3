// Runs a command with the pinned pnpm first on PATH, fetching it into .cache/ if need be.
// This is plain JavaScript with no dependencies, because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import process from 'node:process';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../../..', import.meta.url));
/** @type {{ packageManager: string }} */
const { packageManager } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const home = join(root, '.cache', packageManager);
const bin = join(home, 'node_modules', '.bin');

/**
 * Runs a command, and exits if it fails.
 * @param {string[]} commandLine
 * @param {string} cwd
 * @returns {void}
 */
function run([command = '', ...args], cwd) {
  // On Windows npm and pnpm are batch files, which only a shell can run.
  const { status, error } = spawnSync(command, args, { cwd, stdio: 'inherit', shell: process.platform === 'win32' });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync(join(bin, 'pnpm'))) {
  mkdirSync(home, { recursive: true });
  writeFileSync(join(home, 'package.json'), '{ "private": true }\n');
  run(['npm', 'install', '--prefix', '.', '--no-audit', '--no-fund', '--ignore-scripts', packageManager], home);
}

process.env.PATH = [bin, join(root, 'node_modules', '.bin'), process.env.PATH].join(delimiter);
process.env.TURBO_TELEMETRY_DISABLED = '1';
run(process.argv.slice(2), root);
