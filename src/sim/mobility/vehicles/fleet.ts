// What the road models share in their parameters: the classes of vehicle, and the limits on their number.
import * as z from 'zod';
import type { Random } from '../../kernel/random.js';
import { once, quantity, share, whole } from '../../parameters.js';
import type { Problem } from '../../problem.js';

export const LANE_WIDTH = 3.2;
/** Metres from bumper to bumper in a standing queue. */
export const MIN_GAP = 2.5;
/** Tracks take a few bytes for each vehicle and second, so this keeps them to some hundreds of megabytes. */
const MOST_VEHICLE_SECONDS = 5e7;

const vehicleClass = once(() =>
  z.strictObject({
    share: share('Part of the vehicles on the road that are of this class.'),
    length: quantity('m', 'From bumper to bumper.', z.number().min(2).max(30)),
    maxSpeed: quantity('m/s', 'Speed on a free road, at most.', z.number().min(2).max(100)),
    acceleration: quantity('m/s²', 'Greatest acceleration.', z.number().min(0.5).max(10)),
    deceleration: quantity('m/s²', 'Greatest braking.', z.number().min(0.5).max(10)),
  }),
);

export type VehicleClass = z.output<ReturnType<typeof vehicleClass>>;

export const fleetParameters = once(() => ({
  vehicles: whole('Vehicles present at once.', 1, 1e5),
  classes: z
    .array(vehicleClass())
    .min(1)
    .max(100)
    .meta({ description: 'Kinds of vehicle, with shares that add up to 1.' })
    // Table II of the XOR highway paper.
    .default(() => [
      { share: 0.6, length: 4, maxSpeed: 27.8, acceleration: 3.6, deceleration: 3.6 },
      { share: 0.25, length: 5, maxSpeed: 26, acceleration: 2.5, deceleration: 3 },
      { share: 0.15, length: 8, maxSpeed: 20, acceleration: 1.5, deceleration: 2 },
    ]),
  dawdling: share(
    "Each second a driver falls short of the possible speed by up to this part of a second's acceleration.",
  ).default(0.5),
}));

export interface Fleet {
  readonly vehicles: number;
  readonly classes: readonly VehicleClass[];
  readonly dawdling: number;
}

const totalShare = (classes: readonly VehicleClass[]): number => classes.reduce((sum, kind) => sum + kind.share, 0);

/** Metres of lane that suffice for any one standing vehicle. */
export function standingRoom({ classes }: Fleet): number {
  return Math.max(0, ...classes.filter((kind) => kind.share > 0).map((kind) => kind.length)) + MIN_GAP;
}

/** `capacity` is how many vehicles `place` holds. */
export function checkFleet(fleet: Fleet, duration: number, place: string, capacity: number): Problem[] {
  const { vehicles } = fleet;
  const problems: Problem[] = [];
  const total = Number(totalShare(fleet.classes).toFixed(6));
  // Thirds written as 0.33 pass.
  if (total < 0.99 || total > 1.01) {
    problems.push({ path: 'classes', message: `has shares that add up to ${total}, but they must add up to 1` });
  }
  if (vehicles > capacity) {
    const room = `${standingRoom(fleet)} m of lane each: the longest class and a gap of ${MIN_GAP} m`;
    problems.push({ path: 'vehicles', message: `is ${vehicles}, but ${place} holds at most ${capacity} (${room})` });
  } else if (vehicles * duration > MOST_VEHICLE_SECONDS) {
    const message = `is ${vehicles} for ${duration} s, but vehicles × duration may be at most ${MOST_VEHICLE_SECONDS}`;
    problems.push({ path: 'vehicles', message });
  }
  return problems;
}

/** A class for each of `count` vehicles, in random order. Each class's number is within one of its share. */
export function drawClasses(classes: readonly VehicleClass[], count: number, random: Random): VehicleClass[] {
  const total = totalShare(classes);
  const offset = random.next();
  const drawn: VehicleClass[] = [];
  let sum = 0;
  for (const kind of classes) {
    sum += kind.share;
    while (drawn.length + offset < (sum / total) * count) drawn.push(kind);
  }
  return random.shuffle(drawn);
}
