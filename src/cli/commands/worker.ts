import { parseArgs } from 'node:util';
import { refuse } from '../../sim/problem.js';
import { wholeFlag } from '../arguments.js';

const HELP = `Usage: hoplab worker [--workers N]

Computes runs for a service. Give it the service's DATABASE_URL, REDIS_URL and HOPLAB_PLUGINS; with no DATABASE_URL it
joins the embedded database in HOPLAB_HOME.

  --workers N         Runs at once (default: HOPLAB_WORKERS, or one a core)`;

const FLAGS = { workers: { type: 'string' }, help: { type: 'boolean', short: 'h' } } as const;

export async function main(args: string[]): Promise<void> {
  const { values: flags } = parseArgs({ args, options: FLAGS });
  if (flags.help) return console.log(HELP);
  const { Settings } = await import('../../platform/settings.js');
  const { runUntilSignal } = await import('../../platform/platform.js');
  const { startWorker } = await import('../../../workers/worker.js');
  const settings = new Settings();
  const threads = wholeFlag('workers', flags.workers, 1, 1024) ?? settings.workers;
  if (threads === 0) refuse('HOPLAB_WORKERS', 'is 0, but a worker needs at least 1');
  await runUntilSignal(settings, async (platform) => {
    await startWorker(platform, threads);
    console.log(`Hoplab worker is running, ${threads} at once. Ctrl-C stops it.`);
  });
}
