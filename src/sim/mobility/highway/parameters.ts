import * as z from 'zod';
import { once, quantity, whole } from '../../parameters.js';
import { fleetParameters } from '../vehicles/fleet.js';

export const schema = once(() =>
  z.strictObject({
    vehicles: fleetParameters().vehicles.default(80),
    length: quantity('m', 'Length of the road.', z.number().min(100).max(1e7)).default(10_000),
    lanes: whole('Lanes in each direction.', 1, 10).default(3),
    classes: fleetParameters().classes,
    dawdling: fleetParameters().dawdling,
  }),
);

export type Highway = z.output<ReturnType<typeof schema>>;
