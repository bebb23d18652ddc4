import { createReadStream, statSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { contentsOf } from '../../platform/backup/format.js';
import { openBackup, restoreBackup } from '../../platform/backup/restore.js';
import { Settings } from '../../platform/settings.js';
import { withServer } from '../../platform/storage.js';
import { refuse } from '../../sim/problem.js';
import { onlyFile } from '../arguments.js';

const HELP = `Usage: hoplab restore FILE

Loads a file of "hoplab backup" into the database of DATABASE_URL, or into the embedded one in HOPLAB_HOME, which must
hold no data yet. It loads all of the file or nothing. A FILE of - is standard input.

Experiments that were unfinished go on once a worker runs.`;

const FLAGS = { help: { type: 'boolean', short: 'h' } } as const;

export async function main(args: string[]): Promise<void> {
  const { values: flags, positionals } = parseArgs({ args, options: FLAGS, allowPositionals: true });
  if (flags.help) return console.log(HELP);
  const path = onlyFile(positionals, 'restore');
  const settings = new Settings();
  if (path !== '-' && statSync(path).isDirectory()) refuse(path, 'is a folder, and must be a file of "hoplab backup"');
  const backup = await openBackup(path === '-' ? process.stdin : createReadStream(path));
  await withServer(settings, (client) => restoreBackup(client, backup));
  console.error(`Restored ${contentsOf(backup.header)}, as of ${backup.header.createdAt}.`);
}
