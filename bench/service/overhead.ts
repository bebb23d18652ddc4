// The same runs through the service and through `hoplab run`, on the same cores.
import assert from 'node:assert/strict';
import { availableParallelism } from 'node:os';
import type { Figure } from '../figure.js';
import { HOPLAB, measure, type Cost } from '../measure.js';
import { deployed, timed, usual } from './common.js';

const TRIAL = { duration: 1500, runs: 5 };

export function measureOverhead(runs: number): Promise<Figure[]> {
  return deployed({}, async (site) => {
    const cores = availableParallelism();
    const local = (file: string, jobs: number): Cost =>
      measure([process.execPath, HOPLAB, 'run', file, '--json', '--jobs', String(jobs)]);
    // The difference of two trials leaves out the process's start and warm-up.
    const [short, long] = [1, 2].map((times) => {
      return local(site.write('trial.json', usual(TRIAL.duration, { replications: times * TRIAL.runs })), 1).wall;
    });
    const duration = Math.round((TRIAL.duration * TRIAL.runs) / (long - short));
    const file = site.write('experiment.json', usual(duration, { replications: runs }));
    const alone = local(file, cores);

    const { client } = await site.serve({ workers: cores });
    const served = await timed(() => site.cli(['submit', file, '--wait']));
    const [{ id }] = (await client.experiments()).items;
    const fingerprints = (all: { fingerprint: unknown }[]): unknown[] => all.map(({ fingerprint }) => fingerprint);
    assert.deepEqual(fingerprints(await client.runs(id)), fingerprints(JSON.parse(alone.output).runs));

    const each = `${(alone.cpu / runs).toFixed(2)} s of CPU a run`;
    return [
      {
        name: `${runs} one-second runs through the service`,
        value: served / alone.wall,
        unit: `times the wall time of hoplab run --jobs ${cores}`,
        most: 1.15,
        detail: `${served.toFixed(1)} s against ${alone.wall.toFixed(1)} s, ${each}`,
      },
    ];
  });
}
