// A step of the build: does a small experiment with dist/run/run.cjs, and stores the bytecode that this needed.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { loadPrecompiled } from '../dist/precompiled.js';
import { tuneV8 } from '../dist/tune-v8.js';

const NODES = [0, 1, 2, 3, 4, 5];

// A chain whose middle node leaves and comes back, so that routes are found, break and are found again.
const FILES = {
  'experiment.yaml': `scenario:
  duration: 60
  mobility: { model: trace, file: movement.tcl }
  traffic:
    - { pattern: flows, file: flows.csv }
sweep:
  routing.protocol: [aodv, dsr]
`,
  'movement.tcl': `${NODES.map((node) => `$node_(${node}) set X_ ${200 * node}\n$node_(${node}) set Y_ 0`).join('\n')}
$ns_ at 15 "$node_(3) setdest 600 400 100"
$ns_ at 40 "$node_(3) setdest 600 0 100"
`,
  'flows.csv': 'source,destination,start,stop,rate,size\n0,5,1.5,60,4,64\n1,4,2.5,60,4,64\n',
};

const folder = mkdtempSync(join(tmpdir(), 'hoplab-build-'));
try {
  for (const [name, content] of Object.entries(FILES)) writeFileSync(join(folder, name), content);
  tuneV8();
  const command = loadPrecompiled(resolve('dist/run/run.cjs'));
  for (const flags of [[], ['--json']]) await command.main([join(folder, 'experiment.yaml'), '--jobs', '1', ...flags]);
  command.saveCache();
} finally {
  rmSync(folder, { recursive: true, force: true });
}
