import * as z from 'zod';
import { flag, once, quantity, whole } from '../../parameters.js';
import { fleetParameters } from '../vehicles/fleet.js';

const span = (description: string): z.ZodNumber => quantity('m', description, z.number().min(100).max(1e6));

export const schema = once(() =>
  z.strictObject({
    vehicles: fleetParameters().vehicles.default(120),
    width: span('From the westernmost street to the easternmost.').default(4100),
    height: span('From the southernmost street to the northernmost.').default(3100),
    blockSize: quantity(
      'm',
      'Distance between streets, adjusted so that whole blocks, at least two each way, fill the area.',
      z.number().min(50).max(1e6),
    ).default(300),
    lanes: whole('Lanes in each direction of every street.', 1, 4).default(2),
    speedLimit: quantity('m/s', 'No vehicle drives faster.', z.number().min(2).max(100)).default(20),
    greenTime: whole('How long each of the two streets at a crossing may go, amber included.', 5, 600, 's').default(30),
    allRedTime: whole('How long both streets have red after each green.', 0, 600, 's').default(2),
    classes: fleetParameters().classes,
    dawdling: fleetParameters().dawdling,
    buildings: flag('Fill every block with a building that weakens the signals that pass through it.').default(false),
    pavement: quantity('m', 'With buildings: from the kerb to the wall.', z.number().min(1)).default(4),
    wallLoss: quantity('dB', 'With buildings: loss at each wall.', z.number().min(0).max(1000)).default(9),
    lossPerMetre: quantity('dB/m', 'With buildings: loss inside one.', z.number().min(0).max(1000)).default(0.4),
  }),
);

export type City = z.output<ReturnType<typeof schema>>;
