import * as z from 'zod';
import type { Random } from '../kernel/random.js';
import { canonicalId } from '../mobility/movement.js';
import type { CheckContext } from '../model.js';
import { file, nodeId, share, whole } from '../parameters.js';
import { under, type Problem } from '../problem.js';
import type { Flow, Inputs } from '../scenario.js';
import { before, checkPeriod, period, rate, size, withStop } from './common.js';
import { defineTraffic, type Applications } from './pattern.js';

const flowSchema = z.strictObject({
  source: nodeId('The sender.'),
  destination: nodeId('The receiver.'),
  ...period,
  rate: rate('Packets a second.').default(4),
  size: size.default(64),
  jitter: share('Each gap is the usual one times a uniform factor from 1 − jitter to 1 + jitter.').optional(),
  maxPackets: whole('The flow ends after this many packets.').optional(),
});

const schema = z.strictObject({
  flows: z.array(flowSchema).meta({ description: 'The flows; or give file.' }).optional(),
  file: file('A table of flows, or a cbrgen file; or give flows.').optional(),
});

type Parameters = { readonly flows?: readonly Flow[]; readonly file?: string };

/** A file with a wrong first id would otherwise get an error for each of its flows. */
const MOST_PROBLEMS = 10;

function flowsOf({ flows = [], file }: Parameters, inputs: Inputs): readonly Flow[] {
  return file === undefined ? flows : inputs.flows(file);
}

function checkEnds({ source, destination }: Flow, context: CheckContext): Problem[] {
  const problems = [...context.checkNode('source', source), ...context.checkNode('destination', destination)];
  if (canonicalId(source) !== canonicalId(destination)) return problems;
  return [...problems, { path: 'destination', message: `is ${destination}, but must differ from source` }];
}

function check(parameters: Parameters, context: CheckContext): Problem[] {
  const { flows, file } = parameters;
  if ((flows === undefined) === (file === undefined)) return [{ path: '', message: 'must have either flows or file' }];
  const problems = flowsOf(parameters, context.inputs).flatMap((flow, i) => {
    const faults = checkEnds(flow, context);
    // A flow that starts after a shortened run is no fault: its stop is then only the default.
    if (flows) return under(`flows.${i}`, flow.start < context.duration ? [...faults, ...checkPeriod(flow)] : faults);
    return faults.map(({ path, message }) => ({ path: 'file', message: `flow ${i + 1}: ${path} ${message}` }));
  });
  if (flows || problems.length <= MOST_PROBLEMS) return problems;
  const more = { path: 'file', message: `has ${problems.length - MOST_PROBLEMS} more such faults` };
  return [...problems.slice(0, MOST_PROBLEMS), more];
}

function startFlow(flow: Flow, applications: Applications, random: Random): void {
  const { start, stop, rate, size, jitter = 0, maxPackets = Infinity } = flow;
  const source = applications.addressOf(flow.source);
  const destination = applications.addressOf(flow.destination);
  const tally = applications.openFlow([source, destination], rate);
  let due = 0;
  let gaps = 0;
  const next = (): number => (due++ < maxPackets ? before(stop, start + gaps / rate) : Infinity);
  applications.schedule(next(), () => {
    if (applications.isPresent(source)) applications.send(tally, source, destination, size);
    else applications.skip();
    gaps += jitter === 0 ? 1 : random.uniform(1 - jitter, 1 + jitter);
    return next();
  });
}

export const flows = defineTraffic<typeof schema, Parameters>({
  name: 'flows',
  summary: 'Constant-rate flows between named nodes, listed here or in a file.',
  parameters: schema,
  readsFiles: true,
  complete: ({ flows, ...rest }, run) => (flows ? { ...rest, flows: flows.map((flow) => withStop(flow, run)) } : rest),
  check,
  leastSize: (parameters, inputs) =>
    flowsOf(parameters, inputs).reduce((least, { size }) => Math.min(least, size), Infinity),
  start(parameters, applications, random) {
    for (const flow of flowsOf(parameters, applications.inputs)) startFlow(flow, applications, random);
    return undefined;
  },
});
