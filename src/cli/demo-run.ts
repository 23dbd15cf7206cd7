import { type Parameters, resolveParameters } from "../planner/parameters.ts";
import { planRequest } from "../planner/plan.ts";
import { runClosedLoop } from "../ros/demo/closed-loop.ts";
import { demoScenario } from "../ros/demo/scenario.ts";
import { EXIT, exitStatusOf } from "./exit-status.ts";
import type { ParameterArguments } from "./options.ts";
import { loadSettings } from "./settings.ts";
import { describeResult } from "./summary.ts";
import { say } from "./terminal.ts";
import { withRos } from "./with-ros.ts";

export async function runDemo({ config = ["warehouse_robot"], set }: ParameterArguments): Promise<number> {
  const { configured, forced } = await loadSettings({ config, set });
  const parameters = resolveParameters(configured, forced);
  // Parameters that do not fit together are refused now, not after minutes of set-up.
  const scenario = demoScenario(parameters);
  return withRos(
    (ros) => runClosedLoop({ ...configured, ...forced }, ros),
    () => planWithoutRos(scenario, parameters),
  );
}

function planWithoutRos({ route, goal, changeAfter }: ReturnType<typeof demoScenario>, configured: Parameters): number {
  say("Planning the demo's route and goal without ROS instead.");
  const first = planRequest({ id: "route", start: { x: 0, y: 0 }, waypoints: route }, { configured });
  say(describeResult(first));
  if (!first.trajectory) return EXIT.failed;
  const start = first.trajectory.stateAt(changeAfter * first.trajectory.duration);
  const second = planRequest({ id: "goal, in mid-motion", start, goal }, { configured });
  say(describeResult(second));
  return exitStatusOf(second.status);
}
