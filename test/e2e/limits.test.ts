import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { HoplabClient } from '../../src/client/index.js';
import { Settings } from '../../src/platform/settings.js';
import { Deployment, graphql, PUPPET, puppet, small, type Server } from './harness/index.js';

const RATE = 100;

let site: Deployment;
let server: Server;
let client: HoplabClient;

const naming = (status: number, setting: string) => ({ status, message: expect.stringContaining(setting) });

beforeAll(async () => {
  site = await Deployment.create({
    HOPLAB_PLUGINS: PUPPET,
    HOPLAB_MAX_BODY_BYTES: '100000',
    HOPLAB_MAX_FILE_BYTES: '200000',
    HOPLAB_MAX_RUNS: '50',
    HOPLAB_MAX_QUERY_DEPTH: '4',
    HOPLAB_MAX_REQUESTS_PER_MINUTE: String(RATE),
    HOPLAB_MAX_RUN_MEMORY_MB: '128',
  });
  server = await site.serve();
  client = server.client;
});
afterAll(() => site.close());

test('a body or a file past its limit gets a 413, whether or not it states its length', async () => {
  const text = 'x'.repeat(3_000_000);
  await expect(client.submit(text)).rejects.toMatchObject(naming(413, 'HOPLAB_MAX_BODY_BYTES'));
  await expect(client.query({ tag: text })).rejects.toMatchObject(naming(413, 'HOPLAB_MAX_BODY_BYTES'));
  expect(await graphql(server.url, text)).toMatchObject({ status: 413 });
  await expect(client.upload(text)).rejects.toMatchObject(naming(413, 'HOPLAB_MAX_FILE_BYTES'));
  const streamed = await fetch(`${server.url}/v1/files`, {
    method: 'POST',
    body: new Blob([text]).stream(),
    duplex: 'half',
  });
  expect(streamed.status).toBe(413);
  const unzipsLarge = gzipSync(`time,id,x,y\n${'\n'.repeat(3_000_000)}`);
  await expect(client.upload(unzipsLarge)).rejects.toMatchObject(naming(400, 'HOPLAB_MAX_FILE_BYTES'));
});

test('a document past a limit is refused by its name, before the sweep is expanded', async () => {
  const values = Array.from({ length: 1000 }, (_, i) => i + 10);
  const documents = {
    HOPLAB_MAX_RUNS: small({ sweep: { duration: values, 'radio.range': values, 'mobility.pause': values } }),
    HOPLAB_MAX_NODES: small({ sweep: { 'mobility.nodes': [1e6] } }),
    HOPLAB_MAX_DURATION: small({ scenario: { duration: 1e8 } }),
    HOPLAB_MAX_PACKETS: small({ sweep: { 'traffic.0.count': [1e8] } }),
  };
  for (const [setting, document] of Object.entries(documents)) {
    await expect(client.submit(document)).rejects.toMatchObject(naming(400, setting));
  }
  const { id } = await client.wait((await client.submit(small())).id);
  await expect(client.extend(id, { replications: 51 })).rejects.toMatchObject(naming(400, 'HOPLAB_MAX_RUNS'));
});

test('a GraphQL query that is too deep or too costly is refused before it runs', async () => {
  const refusal = async (query: string, variables?: object) => {
    const { status, errors } = await graphql(server.url, query, variables);
    return { status, message: errors?.[0].message };
  };
  expect(await refusal('{ experiments { items { progress { done } } } }')).toEqual({ status: 200 });
  const deep =
    '{ experiments { ...page } } fragment page on ExperimentPage { items { runs(limit: 1) { items { id } } } }';
  expect(await refusal(deep)).toMatchObject(naming(400, 'HOPLAB_MAX_QUERY_DEPTH'));
  const wide = 'query ($limit: Int!) { experiments(limit: $limit) { items { summary { nextCursor } } } }';
  expect(await refusal(wide, { limit: 10 })).toEqual({ status: 200 });
  expect(await refusal(wide, { limit: 1000 })).toMatchObject(naming(400, 'HOPLAB_MAX_QUERY_COST'));
  const repeated = Array.from({ length: 200 }, (_, i) => `a${i}: queryRuns { nextCursor }`);
  expect(await refusal(`{ ${repeated.join(' ')} }`)).toMatchObject(naming(400, 'HOPLAB_MAX_QUERY_COST'));
});

test('a run that exhausts its heap or its buffers fails with that reason, and the worker goes on', async () => {
  const { id } = await client.submit(puppet({}, { sweep: { 'routing.fault': ['heap', 'buffers', 'none'] } }));
  await client.wait(id);
  const reason = 'Stopped at the memory limit of 128 MB (HOPLAB_MAX_RUN_MEMORY_MB)';
  expect((await client.runs(id)).map(({ error }) => error)).toEqual([reason, reason, null]);
  expect(await (await client.request('GET', '/metrics')).text()).toContain('\nhoplab_run_failures_total 2\n');
});

test('a run whose radio outgrows the limit fails with that reason too', async () => {
  const scenario = {
    duration: 2,
    mobility: { model: 'random-waypoint', nodes: 3500, width: 100, height: 100 },
    routing: { protocol: 'ideal' },
    traffic: [{ pattern: 'random-packets', count: 12_000 }],
    radio: { standard: '802.11g' },
  };
  const { id } = await client.submit({ scenario });
  await client.wait(id);
  expect((await client.runs(id))[0].error).toBe('Stopped at the memory limit of 128 MB (HOPLAB_MAX_RUN_MEMORY_MB)');
});

test('a caller past the request rate gets a 429, which spares other callers and the probes', async () => {
  const secret = (await client.createToken({ name: 'eager', role: 'admin' })).secret;
  const eager = new HoplabClient({ url: server.url, token: secret });
  const calm = new HoplabClient({
    url: server.url,
    token: (await eager.createToken({ name: 'calm', role: 'viewer' })).secret,
  });
  await Promise.all(Array.from({ length: RATE - 1 }, () => eager.me()));
  const response = await fetch(`${server.url}/v1/me`, { headers: { authorization: `Bearer ${secret}` } });
  expect([response.status, (await response.json()).detail]).toEqual([
    429,
    expect.stringContaining('HOPLAB_MAX_REQUESTS_PER_MINUTE'),
  ]);
  expect(Number(response.headers.get('retry-after'))).toBeGreaterThan(0);
  expect((await calm.me()).name).toBe('calm');
  expect(await eager.json('GET', '/readyz')).toEqual({ status: 'ok' });
});

test('a setting that makes no sense is refused by its name', () => {
  const wrong = {
    PORT: '70000',
    HOPLAB_MAX_RUN_SECONDS: 'soon',
    HOPLAB_MAX_RUNS: '0',
    DATABASE_URL: 'mysql://x',
    HOPLAB_LOG_LEVEL: 'loud',
  };
  for (const [name, value] of Object.entries(wrong))
    expect(() => new Settings({ [name]: value })).toThrow(new RegExp(`^${name}: `));
});
