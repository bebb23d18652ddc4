import { parseArgs } from 'node:util';
import { DROPPED_PREFIX } from '../../analysis/flatten.js';
import { checkMetrics } from '../../analysis/report/outline.js';
import { ApiError, HoplabClient, type Experiment } from '../../client/index.js';
import { refuse } from '../../sim/problem.js';
import { listFlag, onlyFile } from '../arguments.js';
import { formatResults } from '../print.js';
import { uploadDocument, waitWithBar } from '../remote.js';

const HELP = `Usage: hoplab submit FILE [options]

Uploads the files that the experiment in FILE names, submits it, and prints its id.

  --wait              Follow it to its end, and print its summary in place of the id
  --json              Print JSON: the experiment, and with --wait its runs and its summary
  --metrics A,B       The metrics of the tables
  --dry-run           Only upload, check the document and count its runs
  --key TEXT          An Idempotency-Key: submitting again with it gives the same experiment
  --url URL           The service (default: HOPLAB_URL, or http://127.0.0.1:4680)

HOPLAB_TOKEN holds the token, where the service needs one.`;

const FLAGS = {
  wait: { type: 'boolean' },
  json: { type: 'boolean' },
  metrics: { type: 'string', multiple: true },
  'dry-run': { type: 'boolean' },
  key: { type: 'string' },
  url: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
} as const;

const HINTS: Partial<Record<number, string>> = {
  0: '\nStart it with "npm start" or "hoplab serve", or set HOPLAB_URL.',
  401: '\nSet HOPLAB_TOKEN.',
};

type Flags = ReturnType<typeof parseArgs<{ options: typeof FLAGS }>>['values'];

/** Only the service knows the metrics of its plugins. */
async function requireMetrics(client: HoplabClient, names: readonly string[]): Promise<void> {
  const { metrics, dropReasons } = await client.catalogue();
  checkMetrics(names, [...metrics.map(({ name }) => name), ...dropReasons.map(({ name }) => DROPPED_PREFIX + name)]);
}

async function printResults(client: HoplabClient, experiment: Experiment, flags: Flags): Promise<void> {
  const { id, status, progress } = experiment;
  const findings = await client.findings(id);
  if (flags.json) {
    const { summary, comparisons, precision } = findings;
    const [runs, failures] = [
      await client.runs(id, { status: 'completed' }),
      await client.runs(id, { status: 'failed' }),
    ];
    console.log(JSON.stringify({ ...experiment, runs, failures, summary, comparisons, precision }));
  } else {
    console.log(formatResults(findings, listFlag(flags.metrics)));
  }
  if (status === 'completed') return;
  console.error(
    status === 'failed' ? `${progress.failed} of ${progress.total} runs failed.` : 'The experiment was cancelled.',
  );
  process.exitCode = 1;
}

async function submit(file: string, flags: Flags): Promise<void> {
  const client = new HoplabClient({ url: flags.url });
  const metrics = listFlag(flags.metrics);
  if (metrics) await requireMetrics(client, metrics);
  const document = await uploadDocument(client, file);
  if (flags['dry-run']) {
    const preview = await client.preview(document);
    const { total, cached } = preview.progress;
    const text = `The document is valid. Points: ${preview.points}. Runs: ${total}, of which ${cached} are computed.`;
    return console.log(flags.json ? JSON.stringify(preview) : text);
  }
  const experiment = await client.submit(document, { idempotencyKey: flags.key });
  const { id, progress } = experiment;
  console.error(
    `Submitted ${progress.total} runs, ${progress.cached} already computed: ${client.url}/v1/experiments/${id}`,
  );
  if (!flags.wait) return console.log(flags.json ? JSON.stringify(experiment) : id);
  if (!experiment.finishedAt && (await client.workers()).length === 0)
    console.error('No worker is running now: waiting for one.');
  await printResults(client, await waitWithBar(client, id), flags);
}

export async function main(args: string[]): Promise<void> {
  const { values: flags, positionals } = parseArgs({ args, options: FLAGS, allowPositionals: true });
  if (flags.help) return console.log(HELP);
  await submit(onlyFile(positionals, 'submit'), flags).catch((error: unknown) => {
    if (!(error instanceof ApiError)) throw error;
    refuse('', error.message + (HINTS[error.status] ?? ''));
  });
}
