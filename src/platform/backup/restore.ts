import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { refuse } from '../../sim/problem.js';
import { appliedMigrations, applyMigrations, readMigrations, type Migration } from '../migrate.js';
import { SESSION, targetOf, type Header } from './format.js';
import { BackupReader, damaged } from './reader.js';

const REMEDY = 'Restore into a new database, or a new HOPLAB_HOME.';

export interface OpenedBackup {
  readonly header: Header;
  readonly reader: BackupReader;
}

/** Reads the first line, so that a wrong file is refused before any database is made for it. */
export async function openBackup(source: Readable): Promise<OpenedBackup> {
  const unzipped = createGunzip();
  source.on('error', (error) => unzipped.destroy(error)).pipe(unzipped);
  const reader = new BackupReader(unzipped);
  return { header: await reader.header(), reader };
}

async function requireEmpty(client: pg.Client, { tables }: Header): Promise<void> {
  // A service that runs on this database waits, and then sees all of the backup or none.
  await client.query(`LOCK ${tables.map(({ name }) => name).join(', ')} IN EXCLUSIVE MODE`);
  for (const { name } of tables) {
    const { rowCount } = await client.query(`SELECT FROM ${name} LIMIT 1`);
    if (rowCount) refuse('', `The database already holds ${name}, and a restore overwrites nothing. ${REMEDY}`);
  }
}

async function load(client: pg.Client, { header, reader }: OpenedBackup): Promise<void> {
  for (const table of header.tables) {
    const copy = client.query(copyFrom(`COPY ${targetOf(table)} FROM STDIN`));
    await pipeline(reader.rows(), copy).catch((error: unknown) => {
      // SQLSTATE classes 22 and 23: a malformed value, or a broken constraint.
      if (error instanceof pg.DatabaseError && /^2[23]/.test(String(error.code))) damaged(error.message);
      throw error;
    });
    if (copy.rowCount !== table.rows) damaged(`${table.name} has ${copy.rowCount} rows in place of ${table.rows}`);
  }
  await reader.end();
}

/**
 * Loads a backup into the schema that it was taken from, and migrates that. It is one transaction: when this throws,
 * closing the connection undoes everything.
 */
export async function restoreBackup(
  client: pg.Client,
  backup: OpenedBackup,
  migrations: readonly Migration[] = readMigrations(),
): Promise<void> {
  const { header } = backup;
  const isOld = ({ name }: { name: string }): boolean => header.migrations.some((old) => old.name === name);
  await client.query(`BEGIN; ${SESSION}`);
  if (!(await appliedMigrations(client)).every(isOld)) {
    refuse('', `The database has a newer schema than the backup. ${REMEDY}`);
  }
  await applyMigrations(client, migrations.filter(isOld));
  await requireEmpty(client, header);
  await load(client, backup);
  await applyMigrations(client, migrations);
  // The workers that held these runs report to another database.
  await client.query("UPDATE runs SET status = 'queued', worker_id = NULL WHERE status = 'running'");
  await client.query(`ANALYZE ${header.tables.map(({ name }) => name).join(', ')}; COMMIT`);
}
