import type { CommandModule } from "yargs";
import { PARAMETER_OPTIONS, type ParameterArguments } from "../options.ts";

export const demoCommand: CommandModule<object, ParameterArguments> = {
  command: "demo",
  describe: "Drive a simulated robot over ROS 2: a route, then a new goal in mid-motion",
  builder: (yargs) =>
    yargs
      .options(PARAMETER_OPTIONS)
      .example("$0 demo", "With the warehouse_robot preset")
      .example("$0 demo --config road_car", "With a car"),
  async handler(options) {
    const { runDemo } = await import("../demo-run.ts");
    process.exitCode = await runDemo(options);
  },
};
