import { fromDecibels, pow } from '../kernel/math.js';
import type { Motion } from '../mobility/motion.js';
import type { Buildings } from '../mobility/movement.js';
import { buildingLoss } from './buildings.js';
import type { Radio } from './settings.js';

const LIGHT_SPEED = 299_792_458;
const FREQUENCY = 914e6;
const ANTENNA_HEIGHT = 1.5;
/** Two-ray ground falls with the square of distance up to here (86 m), and with its fourth power beyond. */
export const CROSSOVER = (4 * Math.PI * ANTENNA_HEIGHT * ANTENNA_HEIGHT * FREQUENCY) / LIGHT_SPEED;
/** Neither model holds in the near field, and co-located nodes need a finite power. */
export const NEAREST = 0.1;

/** Mean received power, as a multiple of the power that just suffices to decode a frame. */
export class Propagation {
  readonly captureRatio: number;
  private readonly isTwoRay: boolean;
  private readonly lossAtRange: number;

  constructor(
    private readonly radio: Radio,
    private readonly motion: Motion,
    readonly buildings?: Buildings,
  ) {
    this.captureRatio = fromDecibels(radio.captureThreshold);
    this.isTwoRay = radio.propagation === 'two-ray';
    this.lossAtRange = this.loss(radio.range * radio.range);
  }

  /** With nothing in the way. */
  powerAt(distance: number): number {
    return this.lossAtRange / this.loss(distance * distance);
  }

  powerBetween(a: number, b: number): number {
    const { motion, buildings } = this;
    const power = this.powerAt(motion.distance(a, b));
    if (!buildings) return power;
    const decibels = buildingLoss(buildings, motion.x(a), motion.y(a), motion.x(b), motion.y(b));
    return decibels === 0 ? power : power * fromDecibels(-decibels);
  }

  /** A distance beyond which the power is below `power`, at most a hundredth too long. */
  distanceFor(power: number): number {
    let distance = this.radio.range;
    while (this.powerAt(distance) >= power) distance *= 1.01;
    return distance;
  }

  /** Whether, with nothing in the way, the power of `strong` at `node` exceeds that of `weak` by the capture ratio. */
  drowns(strong: number, weak: number, node: number): boolean {
    const { motion } = this;
    return (
      this.loss(motion.squareBetween(weak, node)) >= this.captureRatio * this.loss(motion.squareBetween(strong, node))
    );
  }

  /** From the square of a distance. */
  private loss(square: number): number {
    const near = square > NEAREST * NEAREST ? square : NEAREST * NEAREST;
    if (!this.isTwoRay) return pow(near, this.radio.pathLossExponent / 2);
    return near * (near > CROSSOVER * CROSSOVER ? near : CROSSOVER * CROSSOVER);
  }
}
