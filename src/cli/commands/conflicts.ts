import type { CommandModule } from "yargs";
import type { ConflictsArguments } from "../conflicts-run.ts";
import { PARAMETER_OPTIONS, repeatable, single } from "../options.ts";

export const conflictsCommand: CommandModule<object, ConflictsArguments> = {
  command: "conflicts <a> <b>",
  describe: "Find where two robots' plans cover the same ground, and how far apart in time",
  builder: (yargs) =>
    yargs
      .positional("a", { type: "string", demandOption: true, describe: "A compact plan (.msgpack)" })
      .positional("b", { type: "string", demandOption: true, describe: "Another, in the same frame" })
      .options({
        delay: single("Seconds by which B starts later than its plan says; it may be negative"),
        out: repeatable("A .json file with the conflicts and the swept areas' traces"),
        ...PARAMETER_OPTIONS,
      })
      .example("$0 conflicts a.msgpack b.msgpack --delay 2 --set sharing.time_gap=1.5", "")
      .epilogue("Exit status: 0 every gap is at least sharing.time_gap, 1 one is not, 2 invalid input."),
  async handler(options) {
    const { runConflicts } = await import("../conflicts-run.ts");
    process.exitCode = await runConflicts(options);
  },
};
