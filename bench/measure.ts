// The cost of whole processes.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { RunResult } from '../src/sim/metrics/result.js';

export const HOPLAB = fileURLToPath(new URL('../dist/hoplab.cjs', import.meta.url));

export interface Cost {
  /** User and system time of all threads and children, in seconds. */
  readonly cpu: number;
  readonly wall: number;
  readonly output: string;
}

export interface NodeCost extends Cost {
  /** Peak resident memory. */
  readonly megabytes: number;
}

let scratch: string | undefined;

/** A path in a folder that is removed at exit. */
export function scratchPath(name: string): string {
  if (scratch === undefined) {
    const folder = (scratch = mkdtempSync(join(tmpdir(), 'hoplab-bench-')));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  }
  return join(scratch, name);
}

export function isInstalled(command: string): boolean {
  return spawnSync('bash', ['-c', 'command -v "$1"', '-', command]).status === 0;
}

export function measure(command: readonly string[]): Cost {
  const script = 'TIMEFORMAT="%3U %3S %3R"; time "$@"';
  const { status, stdout, stderr } = spawnSync('bash', ['-c', script, '-', ...command], {
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
    // Node reads extra certificates at its start, where a machine names any. That is no cost of what it then runs.
    env: { ...process.env, LC_ALL: 'C', NODE_EXTRA_CA_CERTS: undefined },
  });
  if (status !== 0) throw new Error(`${command.join(' ')} failed:\n${stderr.slice(-2000)}`);
  const [user, system, wall] = stderr.trim().split(/\s/).slice(-3).map(Number);
  return { cpu: user + system, wall, output: stdout };
}

/** Runs Node with `args`. */
export function measureNode(args: readonly string[]): NodeCost {
  const [probe, peak] = [scratchPath('probe.cjs'), scratchPath('peak')];
  const report = `require('node:fs').writeFileSync(${JSON.stringify(peak)}, String(process.resourceUsage().maxRSS))`;
  writeFileSync(probe, `process.on('exit', () => ${report});\n`);
  const cost = measure([process.execPath, '--require', probe, ...args]);
  return { ...cost, megabytes: Number(readFileSync(peak, 'utf8')) / 1024 };
}

/** The measurement of median CPU time. */
export function median<T extends Cost>(costs: readonly T[]): T {
  return costs.toSorted((a, b) => a.cpu - b.cpu)[costs.length >> 1];
}

export function medianOf<T extends Cost>(times: number, take: () => T): T {
  return median(Array.from({ length: times }, take));
}

/** `hoplab run` on one scenario, whose files have absolute paths. */
export function measureRun(scenario: object, times = 1): NodeCost & { readonly run: RunResult } {
  const path = scratchPath('experiment.json');
  writeFileSync(path, JSON.stringify({ scenario }));
  const cost = medianOf(times, () => measureNode([HOPLAB, 'run', path, '--json']));
  return { ...cost, run: (JSON.parse(cost.output) as { runs: RunResult[] }).runs[0] };
}
