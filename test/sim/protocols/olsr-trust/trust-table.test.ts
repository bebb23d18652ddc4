import { describe, expect, it } from 'vitest';
import { encodeOpinion } from '../../../../src/sim/protocols/olsr-trust/opinion.js';
import { schema } from '../../../../src/sim/protocols/olsr-trust/parameters.js';
import { TrustTable } from '../../../../src/sim/protocols/olsr-trust/trust-table.js';
import { complete } from '../../../../src/sim/protocols/olsr/parameters.js';
import { ScriptedNode } from '../../../../src/testing/scripted-node.js';
import { hello, SYMMETRIC } from '../olsr/fixtures.js';

const SUSPECT = 9;

/** Node 0's table. */
function start(given = {}) {
  const node = new ScriptedNode();
  const exclusions: number[] = [];
  const table = new TrustTable(node, complete(schema().parse(given)), (subject) => exclusions.push(subject));
  const fails = (relay: number, times: number) => {
    for (let i = 0; i < times; i++) table.observe(relay, false);
  };
  const reports = (witness: number, trust: number, confident = true, subject = SUSPECT) =>
    table.helloReceived(hello({ [subject]: SYMMETRIC }, { reserved: [encodeOpinion(trust, confident)] }), witness);
  return { node, table, exclusions, fails, reports };
}

describe('the trust table', () => {
  it.each([
    [{}, 4],
    [{ waitForConfidence: true }, 10],
    [{ estimator: 'beta' }, 10],
    [{ threshold: 0.5 }, 7],
  ])('with %j excludes at failure %i, once', (given, needed) => {
    const { exclusions, fails } = start(given);
    fails(SUSPECT, needed - 1);
    expect(exclusions).toEqual([]);
    fails(SUSPECT, 1);
    expect(exclusions).toEqual([SUSPECT]);
    fails(SUSPECT, 5);
    expect(exclusions).toEqual([SUSPECT]);
  });

  it('does not let witnesses without confidence dilute a reputation', () => {
    const { table, reports } = start();
    for (const witness of [1, 2, 3]) reports(witness, 1, false);
    expect(table.reputationOf(SUSPECT)).toBeUndefined();
    reports(4, 1);
    expect(table.reputationOf(SUSPECT)).toBe(1);
  });

  it('weighs each witness by the direct trust in it, and the two measures by directWeight', () => {
    const { table, fails, reports } = start({ directWeight: 0.25 });
    fails(2, 2);
    fails(SUSPECT, 1);
    reports(1, 1);
    reports(2, 0);
    expect(table.trustIn(SUSPECT)).toBeCloseTo(0.25 * 0.9 + 0.75 / (1 + 0.81), 12);
  });

  it("excludes on one witness's word of ten failures, but not of eight", () => {
    const { exclusions, reports } = start();
    reports(1, 0.43);
    expect(exclusions).toEqual([]);
    reports(1, 0.349);
    expect(exclusions).toEqual([SUSPECT]);
  });

  it('takes no report on itself', () => {
    const { exclusions, reports } = start();
    reports(1, 0, true, 0);
    expect(exclusions).toEqual([]);
  });

  it('lets a report go with its HELLO, or when the witness takes it back', () => {
    const { node, table, reports } = start();
    reports(1, 0.5);
    node.advance(6);
    expect(table.reputationOf(SUSPECT)).toBeUndefined();
    reports(1, 0.5);
    reports(1, 1, false);
    expect(table.reputationOf(SUSPECT)).toBeUndefined();
  });

  it.each([false, true])('gives an excluded node a fresh start only with recovery (%s)', (recovery) => {
    const { node, table, fails } = start({ recovery });
    fails(SUSPECT, 10);
    node.advance(59);
    expect(table.excluded.has(SUSPECT)).toBe(true);
    node.advance(2);
    expect([table.excluded.has(SUSPECT), table.trustIn(SUSPECT) < 1]).toEqual([!recovery, !recovery]);
  });
});
