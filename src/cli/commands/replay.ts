import type { CommandModule } from "yargs";
import { PARAMETER_OPTIONS, repeatable, single } from "../options.ts";
import type { ReplayArguments } from "../replay-run.ts";

export const replayCommand: CommandModule<object, ReplayArguments> = {
  command: "replay <bag>",
  describe: "Run a recording through the node's planner, without ROS",
  builder: (yargs) =>
    yargs
      .positional("bag", { type: "string", demandOption: true, describe: "A rosbag2 folder, or a .mcap or .db3 file" })
      .options({
        remap: repeatable("BAG_TOPIC:=TOPIC, such as /plan:=waypoints"),
        namespace: single("The node's namespace, such as /robot1"),
        out: repeatable(
          "A .jsonl file with a result for each request, a .mcap bag of the output topics, or a .html report; - is JSONL",
        ),
        expect: single("An earlier --out, or a recording of the live node, to compare with"),
        tolerance: repeatable("For --expect: position, heading, speed, acceleration or duration, as in position=0.05"),
        ...PARAMETER_OPTIONS,
      })
      .implies("tolerance", "expect")
      .example("$0 replay my_bag --remap /plan:=waypoints --out results.jsonl", "")
      .example("$0 replay my_bag --config robot.yaml --expect results.jsonl", "")
      .epilogue(
        "Exit status: the highest of its requests' (0 a trajectory, 1 none, 2 invalid input). With --expect: 0 the same, 1 different.",
      ),
  async handler(options) {
    const { runReplay } = await import("../replay-run.ts");
    process.exitCode = await runReplay(options);
  },
};
