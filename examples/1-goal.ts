// The least that a program needs. Run it with `npx tsx examples/1-goal.ts`; in your own project, import "clotho-planner".
import { plan } from "../src/index.ts";

const result = plan({ goal: { x: 8, y: 3, heading: Math.PI / 2 }, parameters: { "limits.max_speed": 1.5 } });
if (result.status !== "ok") throw new Error(`${result.status}: ${result.message} ${result.warnings.join("; ")}`);

const { trajectory } = result;
console.log(`${trajectory.length.toFixed(2)} m in ${trajectory.duration.toFixed(2)} s`);
for (const { t, x, y, speed } of trajectory.samples(1)) {
  console.log(`t = ${t.toFixed(2)} s: (${x.toFixed(2)}, ${y.toFixed(2)}) at ${speed.toFixed(2)} m/s`);
}
