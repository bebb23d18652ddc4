import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { withConnection } from '../../src/platform/database.js';
import { migrate, readMigrations, type Migration } from '../../src/platform/migrate.js';
import { Deployment } from './harness/index.js';

const SQL_TYPES: Record<string, string> = {
  String: 'text',
  Int: 'int4',
  BigInt: 'int8',
  Float: 'float8',
  Boolean: 'bool',
  Bytes: 'bytea',
  Json: 'jsonb',
};

let site: Deployment;

const apply = (migrations?: Migration[]) => site.connected((client) => migrate(client, migrations));

/** The columns, indexes and foreign keys that schema.prisma asks for, one line each. */
function declared(): string[] {
  const source = readFileSync(new URL('../../prisma/schema.prisma', import.meta.url), 'utf8').replace(/\/\/.*/g, '');
  const blocks = [...source.matchAll(/^(model|enum) (\w+) \{([^}]*)\}/gm)].map(([, kind, name, body]) => {
    return { kind, name, body, sqlName: /@@map\("(\w+)"\)/.exec(body)![1] };
  });
  const lines: string[] = [];
  for (const { body, sqlName: table } of blocks.filter(({ kind }) => kind === 'model')) {
    const fields = [...body.matchAll(/^ +(\w+) +(\w+)(\[\]|\?)?(.*)/gm)].map(([, name, type, suffix, rest]) => {
      return { name, type, suffix, rest, column: /@map\("(\w+)"\)/.exec(rest)?.[1] ?? name };
    });
    const columns = (list: string) =>
      list
        .split(', ')
        .map((name) => fields.find((field) => field.name === name)!.column)
        .join();
    for (const { type, suffix, rest, column } of fields) {
      const other = blocks.find(({ name }) => name === type);
      const key = /fields: \[(.*?)\]/.exec(rest)?.[1];
      if (key)
        lines.push(
          `${table}(${columns(key)}) references ${other!.sqlName}${rest.includes('Cascade') ? ' cascade' : ''}`,
        );
      if (other?.kind === 'model') continue;
      const sqlType = other?.sqlName ?? /@db\.(\w+)/.exec(rest)?.[1].toLowerCase() ?? SQL_TYPES[type];
      lines.push(`${table}.${column} ${suffix === '[]' ? '_' : ''}${sqlType}${suffix ? '' : ' not null'}`);
      if (/@(id|unique)\b/.test(rest)) lines.push(`${table}(${column}) unique`);
    }
    for (const [, kind, list] of body.matchAll(/@@(id|unique|index)\(\[(.*?)\]/g)) {
      lines.push(`${table}(${columns(list)}) ${kind === 'index' ? 'index' : 'unique'}`);
    }
  }
  return lines.sort();
}

async function migrated(): Promise<string[]> {
  const columns = (table: string, keys: string) =>
    `(SELECT string_agg(attname, ',' ORDER BY place) FROM unnest(${keys}) WITH ORDINALITY AS key (number, place)
      JOIN pg_attribute ON attrelid = ${table} AND attnum = number)`;
  const rows = await site.sql<{ line: string }>(`
    SELECT format('%s.%s %s%s', table_name, column_name, udt_name, CASE is_nullable WHEN 'NO' THEN ' not null' END) AS line
    FROM information_schema.columns WHERE table_schema = 'public'
    UNION ALL
    SELECT format('%s(%s) %s', relname, ${columns('indrelid', 'indkey')}, CASE WHEN indisunique THEN 'unique' ELSE 'index' END)
    FROM pg_index JOIN pg_class ON oid = indrelid WHERE relnamespace = 'public'::regnamespace
    UNION ALL
    SELECT format('%s(%s) references %s%s', conrelid::regclass, ${columns('conrelid', 'conkey')}, confrelid::regclass,
      CASE confdeltype WHEN 'c' THEN ' cascade' END)
    FROM pg_constraint WHERE contype = 'f' AND connamespace = 'public'::regnamespace`);
  return rows
    .map(({ line }) => line)
    .filter((line) => !line.startsWith('_prisma'))
    .sort();
}

beforeAll(async () => {
  site = await Deployment.create();
});
afterAll(() => site.close());

test('the migrations, applied by several at once, give what schema.prisma describes', async () => {
  await site.withDatabase((url) => Promise.all([1, 2, 3].map(() => withConnection(url, (client) => migrate(client)))));
  expect(await migrated()).toEqual(declared());
});

test('a migration that fails leaves nothing, and a database from other code is refused', async () => {
  await apply();
  const migrations = readMigrations();
  const broken = { name: '29990101000000_broken', checksum: '', sql: 'CREATE TABLE half (id INT); SELECT 1 / 0' };
  await expect(apply([...migrations, broken])).rejects.toThrow(/division by zero/);
  expect(await migrated()).toEqual(declared());
  await expect(apply([])).rejects.toThrow(/which this Hoplab does not know/);
  await expect(apply(migrations.map((migration) => ({ ...migration, checksum: 'other' })))).rejects.toThrow(
    /has changed/,
  );
});
