import { execFile } from 'node:child_process';
import { existsSync, linkSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { refuse } from '../../sim/problem.js';

/** The account that PostgreSQL runs as, when that is not ours. */
export interface Account {
  readonly uid: number;
  readonly gid: number;
}

/** Runs a program to its end and gives its output. */
export async function execute(program: string, args: readonly string[], account?: Account): Promise<string> {
  // The user's own PG* settings are meant for other servers.
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('PG'));
  const env = { ...Object.fromEntries(inherited), LC_ALL: 'C' };
  return (await promisify(execFile)(program, args, { ...account, env, cwd: '/' })).stdout;
}

/** A file's text, or nothing when it does not exist. */
export function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    if (['ENOENT', 'ESRCH'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}

/**
 * Tells a live process from every other that had its id, where the system allows that: ids come round again after a
 * reboot, and at once in a container. Nothing for a process that has ended, reaped or not.
 */
export function processMark(pid: number): string | undefined {
  if (!(pid > 0)) return undefined;
  if (existsSync('/proc/self/stat')) {
    const stat = readIfPresent(`/proc/${pid}/stat`);
    if (!stat) return undefined;
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    const [state, startTime] = [fields[0], fields[19]];
    return state === 'Z' ? undefined : `${pid}-${startTime}`;
  }
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ESRCH') return undefined;
  }
  return String(pid);
}

export const ownMark = (): string => processMark(process.pid) ?? String(process.pid);

export const isLive = (mark: string): boolean => processMark(parseInt(mark)) === mark;

/** Runs `work` while no other process does. A holder that was killed loses the lock. */
export async function withFileLock<T>(path: string, work: () => Promise<T>): Promise<T> {
  const deadline = Date.now() + 180_000;
  const claim = `${path}.${process.pid}`;
  writeFileSync(claim, ownMark());
  try {
    for (;;) {
      try {
        // Unlike creating and then writing, a link appears with its content.
        linkSync(claim, path);
        break;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      }
      const holder = readIfPresent(path);
      if (holder === undefined) continue;
      if (!isLive(holder)) rmSync(path, { force: true });
      else if (Date.now() > deadline) refuse('HOPLAB_HOME', `process ${parseInt(holder)} keeps ${path} locked`);
      else await sleep(100);
    }
  } finally {
    rmSync(claim);
  }
  try {
    return await work();
  } finally {
    rmSync(path, { force: true });
  }
}
