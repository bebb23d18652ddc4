import * as z from 'zod';
import type { NodeId } from '../mobility/movement.js';
import type { CheckContext, Model } from '../model.js';
import { choice, interval, nodeId, once, seconds, share } from '../parameters.js';
import type { Problem } from '../problem.js';

const culprits = once(() => ({
  nodes: z.array(nodeId('A node.')).meta({ description: 'The nodes that misbehave; or give share.' }).optional(),
  share: share('Share of the nodes that misbehave, drawn at random and rounded; or give nodes.').optional(),
  start: seconds('When they begin.').default(0),
}));

function checkCulprits(given: { nodes?: NodeId[]; share?: number }, context: CheckContext): Problem[] {
  if ((given.nodes === undefined) === (given.share === undefined)) {
    return [{ path: '', message: 'must have either nodes or share' }];
  }
  return (given.nodes ?? []).flatMap((id, i) => context.checkNode(`nodes.${i}`, id));
}

const dropSchema = once(() =>
  z.strictObject({
    ...culprits(),
    probability: share('Chance that a packet is dropped.').default(1),
    onTime: interval('With offTime: drop for this long, then forward for offTime, and so on.').optional(),
    offTime: interval('With onTime: how long they forward between spells of dropping.').optional(),
  }),
);

const lieSchema = once(() =>
  z.strictObject({
    ...culprits(),
    mode: choice(
      ['slander', 'praise', 'invert'],
      'Report every neighbour as bad, every one as good, or the opposite of what was seen.',
    ).default('invert'),
    among: choice(['all', 'droppers'], 'Whom share is a share of: all nodes, or those that drop.').default('all'),
  }),
);

export type DropParameters = z.output<ReturnType<typeof dropSchema>>;
export type LieParameters = z.output<ReturnType<typeof lieSchema>>;

const drop: Model<ReturnType<typeof dropSchema>> = {
  name: 'drop',
  summary: 'Nodes drop the data that they should relay, while they route correctly.',
  get parameters() {
    return dropSchema();
  },
  check(parameters, context) {
    const problems = checkCulprits(parameters, context);
    if ((parameters.onTime === undefined) === (parameters.offTime === undefined)) return problems;
    return [...problems, { path: '', message: 'must have both onTime and offTime, or neither' }];
  },
};

const lie: Model<ReturnType<typeof lieSchema>> = {
  name: 'lie',
  summary: 'Nodes misreport their neighbours, in protocols that exchange reputation.',
  get parameters() {
    return lieSchema();
  },
  check: checkCulprits,
};

export const MISBEHAVIOUR_KINDS: readonly Model[] = [drop, lie];
