import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, join } from 'node:path';
import type * as Playwright from 'playwright-core';

const NAMES: readonly string[] = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** Whether this process runs as root. */
export const IS_ROOT: boolean = process.getuid?.() === 0;

/** The path of a Chromium: the one in EXOWEB_CHROMIUM, else one on PATH, else one that this call installs. */
export function ensureChromium(): string {
  const setting = process.env.EXOWEB_CHROMIUM;
  if (setting) {
    if (!existsSync(setting)) throw new Error(`EXOWEB_CHROMIUM is ${setting}, but there is no such file`);
    return setting;
  }
  const path = findOnPath() ?? (IS_ROOT && isDebian() ? installFromDebian() : installFromPlaywright());
  if (path === undefined) throw new Error('Chromium is not on PATH. Set EXOWEB_CHROMIUM to the path of one.');
  return path;
}

function findOnPath(): string | undefined {
  const directories = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const candidates = NAMES.flatMap((name) => directories.map((directory) => join(directory, name)));
  // Ubuntu's chromium-browser may be a stub that only asks for a snap to be installed.
  return candidates.find((path) => existsSync(path) && spawnSync(path, ['--version']).status === 0);
}

function isDebian(): boolean {
  return existsSync('/etc/os-release') && /^ID="?debian"?$/m.test(readFileSync('/etc/os-release', 'utf8'));
}

function installFromDebian(): string | undefined {
  const options = { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } } as const;
  // One unreachable source fails the update, and the install may still succeed from the others.
  spawnSync('apt-get', ['update', '-qq'], options);
  execFileSync('apt-get', ['install', '-qq', '--no-install-recommends', 'chromium'], options);
  return findOnPath();
}

function installFromPlaywright(): string {
  const require = createRequire(import.meta.url);
  const path = (require('playwright-core') as typeof Playwright).chromium.executablePath();
  if (!existsSync(path)) {
    const cli = join(dirname(require.resolve('playwright-core/package.json')), 'cli.js');
    const args = ['install', '--no-shell', ...(IS_ROOT ? ['--with-deps'] : []), 'chromium'];
    execFileSync(process.execPath, [cli, ...args], { stdio: 'inherit' });
  }
  return path;
}
