import type { CommandModule } from "yargs";
import type { CheckArguments } from "../check-run.ts";
import { COLUMNS_OPTION, MAP_OPTIONS, PARAMETER_OPTIONS, repeatable, single } from "../options.ts";

export const checkCommand: CommandModule<object, CheckArguments> = {
  command: "check <file>",
  describe: "Verify any trajectory against the limits",
  builder: (yargs) =>
    yargs
      .positional("file", {
        type: "string",
        demandOption: true,
        describe: "A table with t, x and y, a JSON or JSONL result, or a compact plan; - is standard input",
      })
      .nargs("file", 1)
      .options({
        ...PARAMETER_OPTIONS,
        ...COLUMNS_OPTION,
        map: single("A Nav2 map file whose solid cells the body must not meet"),
        "keepout-mask": MAP_OPTIONS["keepout-mask"],
        accuracy: single("For measured positions: the most that each may be off, in metres"),
        out: repeatable("A .json or .jsonl file for the findings, a .html report or a .svg picture"),
      })
      .example("$0 check trajectory.csv --config warehouse_robot", "")
      .epilogue("Exit status: 0 no limit is broken, 1 one is or the body meets the map, 2 invalid input."),
  async handler(options) {
    const { runCheck } = await import("../check-run.ts");
    process.exitCode = await runCheck(options);
  },
};
