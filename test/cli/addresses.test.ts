import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, mobile } from '../experiment/documents.js';

// Later versions of Node may do without the reservation by themselves.
test.runIf(process.platform === 'linux' && process.version.startsWith('v20.'))(
  'a limit on addresses gets a remedy, which works',
  () => {
    const path = join(folderWith({ 'a.json': JSON.stringify({ scenario: mobile }) }), 'a.json');
    const limited = (env = {}) =>
      spawnSync('sh', ['-c', 'ulimit -v 6000000; exec "$@"', '-', process.execPath, 'dist/hoplab.cjs', 'run', path], {
        encoding: 'utf8',
        env: { ...process.env, ...env },
      });
    const [, remedy] = /set NODE_OPTIONS=(\S+)/.exec(limited().stderr) ?? [];
    expect(remedy).toBeDefined();
    expect(limited({ NODE_OPTIONS: remedy }).status).toBe(0);
  },
);
