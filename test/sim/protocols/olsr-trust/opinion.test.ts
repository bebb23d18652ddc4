import { describe, expect, it } from 'vitest';
import { decodeOpinion, DirectTrust, encodeOpinion } from '../../../../src/sim/protocols/olsr-trust/opinion.js';
import { schema } from '../../../../src/sim/protocols/olsr-trust/parameters.js';

function after(successes: number, failures: number, given = {}) {
  const trust = new DirectTrust(schema().parse(given));
  for (let i = 0; i < successes + failures; i++) trust.observe(i < successes);
  return trust;
}

describe('direct trust', () => {
  it('starts at 1, and falls to 0.349 after ten failures', () => {
    expect(after(0, 0).value).toBe(1);
    expect(after(0, 10).value).toBeCloseTo(0.349, 3);
  });

  it.each([
    [0.1, 10],
    [0.3, 4],
    [1 / 49, 49],
  ])('is confident at α = %d from %i observations on', (alpha, needed) => {
    expect([needed - 1, needed].map((n) => after(n, 0, { alpha }).confident)).toEqual([false, true]);
  });

  it('is (m + 1) / (m + n + 2) with the beta estimator, which is not acted on without confidence', () => {
    expect(after(7, 3, { estimator: 'beta' }).actionable).toBe(8 / 12);
    expect(after(0, 0, { estimator: 'beta' })).toMatchObject({ value: 0.5, actionable: 1 });
  });
});

describe('the Reserved byte', () => {
  it('holds seven bits of trust and one of confidence', () => {
    expect([encodeOpinion(1, true), encodeOpinion(1, false), encodeOpinion(0.349, true)]).toEqual([255, 254, 89]);
    expect([255, 254, 89].map(decodeOpinion)).toEqual([1, undefined, 44 / 127]);
  });

  it("reads plain OLSR's zero as no report", () => {
    expect(decodeOpinion(0)).toBeUndefined();
  });

  it('is bent by each kind of lie', () => {
    expect(decodeOpinion(encodeOpinion(1, false, 'slander'))).toBe(0);
    expect(decodeOpinion(encodeOpinion(0, false, 'praise'))).toBe(1);
    expect(decodeOpinion(encodeOpinion(0.2, true, 'invert'))).toBeCloseTo(0.8, 2);
    expect(decodeOpinion(encodeOpinion(0.2, false, 'invert'))).toBeUndefined();
  });
});
