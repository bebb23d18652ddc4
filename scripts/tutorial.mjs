// `npm run test:tutorial`: follows docs/plugins.md and docs/library.md in a folder outside the checkout.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const checkout = fileURLToPath(new URL('..', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'hoplab-tutorial-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

const node = (args, output = 'inherit') =>
  execFileSync(process.execPath, args, { cwd: folder, stdio: ['ignore', output, 'inherit'] });

node([join(checkout, 'scripts/build.mjs'), '--types']);
cpSync(join(checkout, 'examples/plugin'), folder, { recursive: true });

console.log('Running the plugin, with nothing installed beside it');
const command = [join(checkout, 'dist/hoplab.cjs'), 'run', 'experiment.yaml', '--plugin', 'gradient.mjs', '--json'];
const { summary } = JSON.parse(node(command, 'pipe'));
const { metrics } = summary.find(({ parameters }) => parameters.routing.protocol === 'gradient');
assert.ok(metrics.deliveryRatio.mean > 0.8 && metrics.nextHopChanges.mean > 0);

// This link is what `npm install CHECKOUT` makes.
mkdirSync(join(folder, 'node_modules'));
symlinkSync(checkout, join(folder, 'node_modules/hoplab'), 'junction');
node(['--test', '--test-reporter=spec', 'gradient.test.mjs']);

console.log("Checking the library's examples against its declarations, and running the first");
const examples = [...readFileSync(join(checkout, 'docs/library.md'), 'utf8').matchAll(/```ts\n(.*?)```/gs)];
const files = examples.map((_, i) => `example-${i}.mts`);
examples.forEach(([, source], i) => writeFileSync(join(folder, files[i]), source));
const types = ['--typeRoots', join(checkout, 'node_modules/@types'), '--types', 'node', '--skipLibCheck'];
node([join(checkout, 'node_modules/typescript/bin/tsc'), '--strict', '--module', 'nodenext', ...types, ...files]);
node(['example-0.mjs']);
