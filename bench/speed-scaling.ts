// How the default speed planner's time grows with the segments and with the zones of a given path.
import type { PlanRequest } from "../src/index.ts";
import { randomFrom } from "../test/support/random.ts";
import { bends } from "./inputs.ts";
import { figure, hardware, planWell, printHeader, printRow, seeded } from "./measure.ts";
import { processorTime } from "./processor-time.ts";

const parameters = { ...bends(0).parameters, "planning.timeout": 600, "output.sample_period": 1 };

/** Bends at a quarter of their size, so that 100,000 segments are under 1,000 km. */
function manySegments(count: number): PlanRequest {
  const segments = seeded(Math.ceil(count / 21), bends)
    .flatMap((request) => request.segments ?? [])
    .map(({ length, curvature = 0, sharpness = 0 }) => ({ length: length / 4, curvature, sharpness: 4 * sharpness }));
  return { segments: segments.slice(0, count), parameters };
}

function manyZones(count: number): PlanRequest {
  const random = randomFrom(count);
  const speedLimits = seeded(count, (zone) => ({
    from: 9 * zone,
    to: 9 * zone + random.between(1, 20),
    speed: random.between(2, 13),
  }));
  return { segments: [{ length: 9 * count }], speedLimits, parameters };
}

const COUNTS = [1000, 10_000, 100_000];
console.log(`${hardware()}\n`);
printHeader("Input", ...COUNTS.map((count) => `${count}, ms`));
for (const [name, make] of Object.entries({ segments: manySegments, zones: manyZones })) {
  processorTime([make(1000)], planWell, 10);
  printRow(name, ...COUNTS.map((count) => figure(processorTime([make(count)], planWell, Math.ceil(10_000 / count)))));
}
