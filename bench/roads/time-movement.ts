// Prints the CPU seconds that making a scenario's movement takes in a new `hoplab run`, compilation included.
import { tuneV8 } from '../../src/cli/tune-v8.js';
import { planExperiment } from '../../src/experiment/plan.js';
import { makeMovement } from '../../src/sim/mobility/make.js';

const [{ scenario }] = planExperiment({ scenario: JSON.parse(process.argv[2]) as unknown }).points;
tuneV8();
const before = process.cpuUsage();
makeMovement(scenario, { seed: 1, replication: 0 });
const { user, system } = process.cpuUsage(before);
console.log((user + system) / 1e6);
