import { execFileSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test, vi } from "vitest";
import { runReplay } from "../../../src/cli/replay-run.ts";
import { OUTPUT_TOPICS } from "../../../src/formats/messages/outputs.ts";
import { scratchFolder } from "../../support/files.ts";
import { recordedRun, writeBag } from "../../support/replay-bags.ts";

const ROSBAGS = "rosbags==0.11.9";
const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const scratch = scratchFolder();

/** A Python that has the library, installed once. */
function pythonWithRosbags() {
  const folder = here(`../../../node_modules/.cache/${ROSBAGS.replace("==", "-")}`);
  const python = join(folder, "bin", "python");
  if (!existsSync(join(folder, "ready"))) {
    execFileSync("python3", ["-m", "venv", "--clear", folder]);
    execFileSync(python, ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", ROSBAGS]);
    writeFileSync(join(folder, "ready"), "");
  }
  return python;
}

test("Python's rosbags library decodes every output topic from the bag's own schemas", {
  timeout: 600_000,
}, async () => {
  vi.spyOn(process.stderr, "write").mockReturnValue(true);
  const bag = await writeBag(scratch.path("run.mcap"), recordedRun().records);
  await runReplay({ bag, out: [scratch.path("out.mcap")] });
  const printed = execFileSync(pythonWithRosbags(), [here("read_with_rosbags.py"), scratch.path("out.mcap")]);
  const { counts, ends, statuses } = JSON.parse(printed.toString());
  expect(Object.keys(counts).sort()).toEqual(
    Object.keys(OUTPUT_TOPICS)
      .map((name) => name.replace(/^\/?/, "/"))
      .sort(),
  );
  expect(statuses).toEqual([0, 0, 0]);
  expect(ends.map((end) => end.map((value) => Math.round(1e6 * value) / 1e6 + 0))).toEqual([
    [1, 6, 1],
    [2, 4, 0],
    [3, 7, 2],
  ]);
});
