import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadPrecompiled } from '../../src/cli/precompiled.js';
import { folderWith } from '../experiment/documents.js';

test("the build's bytecode is accepted", () => {
  const script = `import('./dist/tune-v8.js').then((m) => m.tuneV8()).then(() => import('./dist/precompiled.js')).then((m) => console.log(m.loadPrecompiled(path.resolve('dist/run/run.cjs')).cached))`;
  expect(String(execFileSync(process.execPath, ['-e', script], { env: {} }))).toBe('true\n');
});

test('stale or damaged bytecode is never run', async () => {
  const path = join(folderWith({ 'a.cjs': '(function (exports) { exports.main = async () => 1; })' }), 'a.cjs');
  const outcome = async () => {
    const command = loadPrecompiled(path);
    const result = [await command.main([]), command.cached];
    command.saveCache();
    return result;
  };
  expect(await outcome()).toEqual([1, false]);
  expect(await outcome()).toEqual([1, true]);
  writeFileSync(path, '(function (exports) { exports.main = async () => 2; })');
  expect(await outcome()).toEqual([2, false]);
  const cache = readFileSync(`${path}.cache`);
  cache[cache.length - 20] ^= 1;
  writeFileSync(`${path}.cache`, cache);
  expect(await outcome()).toEqual([2, false]);
});
