import type { CommandModule } from "yargs";
import { PARAMETER_OPTIONS, repeatable } from "../options.ts";
import type { PlanArguments } from "../plan-run.ts";

export const planCommand: CommandModule<object, PlanArguments> = {
  command: "plan <file>",
  describe: "Plan a batch of requests",
  builder: (yargs) =>
    yargs
      .positional("file", { type: "string", demandOption: true, describe: "One JSON request a line" })
      .nargs("file", 1)
      .options({ ...PARAMETER_OPTIONS, out: repeatable("A .csv, .json or .jsonl file; - is CSV on standard output") }),
  async handler(options) {
    const { runPlan } = await import("../plan-run.ts");
    process.exitCode = await runPlan(options);
  },
};
