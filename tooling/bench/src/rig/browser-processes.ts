import { readdirSync, readFileSync } from 'node:fs';
import type { Browser } from './bare-page';

/** What one of a browser's processes has used so far. */
export interface ProcessUse {
  readonly pid: number;
  /** Chromium's `--type`, or `browser`. */
  readonly type: string;
  /** Of all its threads, those that have ended too, in steps of 10 ms. */
  readonly cpuMs: number;
  /** Of its first thread, which in a renderer is the page's. */
  readonly mainThreadMs: number;
  /** Without mapped files, which the system can drop at any time. */
  readonly residentBytes: number;
}

/** Linux counts in these for programs, whatever its own tick. */
const TICK_MS: number = 10;

/** Reads a browser's process and all its descendants from Linux's `/proc`, which costs the browser nothing. */
export function readProcesses(browser: Browser): ProcessUse[] {
  const all = readdirSync('/proc').flatMap((name) => {
    const stat = /^\d+$/.test(name) ? read(name, 'stat') : '';
    // The fields start after the program's name, which may hold spaces.
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    const cpuMs = (Number(fields[11]) + Number(fields[12])) * TICK_MS;
    return stat ? [{ pid: Number(name), parent: Number(fields[1]), cpuMs }] : [];
  });
  const family = all.filter(({ pid }) => pid === browser.process()!.pid);
  for (const member of family) family.push(...all.filter(({ parent }) => parent === member.pid));
  if (family.length === 0) throw new Error('the browser has ended');
  return family.map(({ pid, cpuMs }) => {
    const sizes = [...read(pid, 'status').matchAll(/^Rss(?:Anon|Shmem):\s*(\d+) kB/gm)];
    return {
      pid,
      type: /--type=([\w-]+)/.exec(read(pid, 'cmdline'))?.[1] ?? 'browser',
      cpuMs,
      mainThreadMs: Number(read(pid, 'schedstat').split(' ')[0]) / 1e6,
      residentBytes: sizes.reduce((sum, [, kibibytes]) => sum + Number(kibibytes) * 1024, 0),
    };
  });
}

/** Empty for a process that has just ended. */
function read(pid: number | string, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'latin1');
  } catch (error) {
    if (['ENOENT', 'ESRCH'].includes((error as NodeJS.ErrnoException).code!)) return '';
    throw error;
  }
}
