// What lets `npm start` and `npm test` work in a fresh clone. It can import nothing but Node itself.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** Runs a command in the project's folder, and ends this process if it fails. */
export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { stdio: 'inherit', ...options });
  if (error) console.error(error.message);
  if (status !== 0) process.exit(status ?? 1);
}

function checkNode() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major > 20 || (major === 20 && minor >= 19)) return;
  console.error(`Hoplab needs Node 20.19 or later, and this is ${process.versions.node}.`);
  process.exit(1);
}

/** npm writes its record last, so an interrupted install does not count. */
function isInstalled() {
  const record = 'node_modules/.package-lock.json';
  if (!existsSync(record)) return false;
  const [wanted, installed] = ['package-lock.json', record].map((file) => JSON.parse(readFileSync(file)).packages);
  return Object.entries(wanted).every(
    ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
  );
}

export function installAndBuild() {
  checkNode();
  if (!isInstalled()) {
    console.error('Installing dependencies, which takes about a minute...');
    // No dependency needs its install script, and Prisma's would download an engine.
    const flags = ['--ignore-scripts', '--include=dev', '--include=optional', '--loglevel=error'];
    run('npm', ['ci', ...flags], { shell: process.platform === 'win32' });
  }
  run(process.execPath, ['scripts/build.mjs']);
}
