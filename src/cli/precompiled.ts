// `hoplab run` as a few scripts, with the bytecode that V8 made of them when they were built. Compiling is otherwise
// much of a short run's cost, and Node 20 has no code cache for ES modules.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';

const SEAL_BYTES = 32;

export interface Precompiled {
  main(args: string[]): Promise<void>;
  /** Whether the stored bytecode was used. */
  readonly cached: boolean;
  /** Stores the bytecode of all that has run so far. */
  saveCache(): void;
}

/** V8 checks only the length of the source, and would run stale or damaged bytecode. */
function sealOf(source: Buffer, bytecode: Buffer): Buffer {
  return createHash('sha256').update(`${process.version} ${process.arch}`).update(source).update(bytecode).digest();
}

function compile(path: string): { script: Script; save(): void } {
  const cachePath = `${path}.cache`;
  const source = readFileSync(path);
  const stored = existsSync(cachePath) ? readFileSync(cachePath) : Buffer.alloc(0);
  const bytecode = stored.subarray(SEAL_BYTES);
  const cachedData = sealOf(source, bytecode).equals(stored.subarray(0, SEAL_BYTES)) ? bytecode : undefined;
  const script = new Script(source.toString(), { filename: path, cachedData });
  return {
    script,
    save(): void {
      const made = script.createCachedData();
      writeFileSync(cachePath, Buffer.concat([sealOf(source, made), made]));
    },
  };
}

/**
 * Each script is a CommonJS module already wrapped in its function, and requires those beside it by `./NAME`. Without
 * a cache that fits a script and this Node, it is compiled as usual.
 */
export function loadPrecompiled(entry: string): Precompiled {
  const folder = dirname(entry);
  const requireOther = createRequire(entry);
  const loaded = new Map<string, ReturnType<typeof compile> & { exports: object }>();
  const require = (name: string): unknown => (name.startsWith('./') ? load(join(folder, name)) : requireOther(name));
  const load = (path: string): object => {
    let module = loaded.get(path);
    if (!module) {
      loaded.set(path, (module = { ...compile(path), exports: {} }));
      module.script.runInThisContext()(module.exports, require, module, path, folder);
    }
    return module.exports;
  };
  return {
    main: (load(entry) as Precompiled).main,
    cached: [...loaded.values()].every(({ script }) => script.cachedDataRejected === false),
    saveCache: () => loaded.forEach(({ save }) => save()),
  };
}
