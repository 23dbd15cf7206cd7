// Times whole plans, warm: checked, shaped, timed and verified. An argument keeps only the jobs whose names contain it.
import type { PlanRequest } from "../src/index.ts";
import { bends, goal, gridPath, lap, line } from "./inputs.ts";
import { figure, hardware, measure, planWell, printHeader, printRow, seeded } from "./measure.ts";
import { goalAcrossMap, gridPathWithMap, parking } from "./world-inputs.ts";

const JOBS: Record<string, () => PlanRequest[]> = {
  Line: () => seeded(100, line),
  "Given path of 5 bends": () => seeded(40, bends),
  Goal: () => seeded(120, goal),
  "Grid path of 600 points": () => seeded(40, (seed) => gridPath(seed, 600)),
  "Lap of 5 km": () => seeded(10, (seed) => lap(seed, 5000)),
  "Goal across a map of 30 by 15 m": () => seeded(20, goalAcrossMap),
  "Grid path of 600 points with a map": () => seeded(20, (seed) => gridPathWithMap(seed, 600)),
  Parking: () => seeded(8, parking),
};

console.log(`${hardware()}\n`);
printHeader("Job", "Median (ms)", "99th percentile (ms)");
for (const [name, inputs] of Object.entries(JOBS)) {
  if (!name.toLowerCase().includes(process.argv[2]?.toLowerCase() ?? "")) continue;
  const { median, percentile99 } = measure(inputs(), planWell);
  printRow(name, figure(median), figure(percentile99));
}
