// Usage: npm run pictures [-- WORD]
// Redraws docs/pictures from the requests in examples/requests; with a word, only the pictures whose name has it.
import { writeFileSync } from "node:fs";
import { answer } from "../src/cli/answer.ts";
import { createMapResolver } from "../src/cli/map-options.ts";
import { openInput } from "../src/cli/open-input.ts";
import { describeResult } from "../src/cli/summary.ts";
import { CONNECTORS } from "../src/connect/methods.ts";
import { packageFile } from "../src/formats/messages/package-file.ts";
import { readRequest } from "../src/formats/request-file.ts";
import type { ParameterOverrides } from "../src/planner/parameters.ts";
import { entryOfAnswer } from "../src/report/entry.ts";
import { type StillLayout, stillOf } from "../src/report/still.ts";
import { SMOOTHERS } from "../src/smooth/methods.ts";

const OVERVIEW: StillLayout = { mapWidth: 520, chartsWidth: 380, plotHeight: 70, along: "t", bare: true };
const METHOD: StillLayout = { ...OVERVIEW, mapWidth: 380, chartsWidth: 330, plotHeight: 88, along: "s" };

/** The methods that are made for a special task get a request of that kind. */
const REQUESTS: [method: RegExp, request: string][] = [
  [/^lane_change/, "lane-change"],
  [/^roundabout/, "roundabout"],
  [/^(cc_turns|reeds_shepp)/, "turn-round"],
  [/^clothoid_turn$/, "turn"],
  [/racing$/, "track"],
];

async function draw(name: string, request: string, layout: StillLayout, method: ParameterOverrides = {}) {
  if (!name.includes(process.argv[2] ?? "")) return;
  const file = packageFile(`examples/requests/${request}.yaml`);
  const source = await readRequest(await openInput(file), "yaml");
  // A search that the clock cuts short would draw another picture each time.
  const forced = { ...method, "planning.timeout": 600 };
  const answered = await answer(source, { configured: {}, forced, resolveMaps: createMapResolver({}, file) });
  console.log(`${name}: ${describeResult(answered.result)}`);
  if (!answered.result.trajectory) process.exitCode = 1;
  const entry = entryOfAnswer(name, answered);
  writeFileSync(packageFile(`docs/pictures/${name}.svg`), stillOf(name, { entry }, layout));
}

await draw("overview", "overview", {
  ...OVERVIEW,
  only: ["speed", "acceleration", "jerk", "curvature", "steering rate"],
});
for (const [kind, methods, usual] of [
  ["connector", CONNECTORS, "goal"],
  ["smoother", SMOOTHERS, "waypoints"],
] as const) {
  for (const { name } of methods) {
    const request = REQUESTS.find(([pattern]) => pattern.test(name))?.[1] ?? usual;
    await draw(`${kind}-${name}`, request, { ...METHOD, only: ["curvature", "speed"] }, { [`path.${kind}`]: name });
  }
}
