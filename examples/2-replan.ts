// A car follows a rough route, and after 10 s gets a new goal. The new trajectory goes on from the old one without a step.
import { type PlanRequest, plan, type Trajectory } from "../src/index.ts";

const parameters = {
  "vehicle.type": "car",
  "vehicle.wheelbase": 2.7,
  "vehicle.max_steering_angle": 0.6,
  "vehicle.max_steering_rate": 0.6,
  "limits.max_speed": 8,
  "limits.max_acceleration": 1.5,
  "path.max_deviation": 1.5,
} as const;

function planOrThrow(request: PlanRequest): Trajectory {
  const result = plan({ ...request, parameters });
  if (result.status !== "ok") throw new Error(`${result.status}: ${result.message} ${result.warnings.join("; ")}`);
  return result.trajectory;
}

const route = planOrThrow({ waypoints: [[0, 0], [60, 0], { x: 90, y: 30, speedLimit: 3 }, [90, 60]] });
const { x, y, heading, curvature, speed, acceleration } = route.at(10);
const detour = planOrThrow({
  start: { x, y, heading, curvature, speed, acceleration },
  goal: { x: 120, y: -20, heading: 0 },
});
console.log(`The route takes ${route.duration.toFixed(1)} s.`);
console.log(`From ${speed.toFixed(1)} m/s on it, the new goal is ${detour.duration.toFixed(1)} s away.`);
