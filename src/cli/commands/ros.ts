import type { CommandModule } from "yargs";
import { InputError } from "../../common/failure.ts";

/** As in a shell. */
const COMMAND_NOT_FOUND = 127;

export const rosCommand: CommandModule = {
  command: "ros",
  describe: "Run a command in the ROS 2 environment of clotho node, our messages included",
  builder: (yargs) =>
    yargs
      .usage("$0 ros <command> [arguments]\n\nUses the sourced ROS 2, or else sets up an embedded one in your cache.")
      .example("$0 ros python3 controller.py", "Run an rclpy node")
      .example("$0 ros bash", "Open a shell"),
  async handler() {
    // The command's options are its own, so they bypass the parser.
    const [command, ...args] = process.argv.slice(3);
    if (!command) throw new InputError("name a command to run, such as: clotho ros python3 controller.py");
    const [{ withRos }, { runCommand }] = await Promise.all([
      import("../with-ros.ts"),
      import("../../ros/run-in-ros.ts"),
    ]);
    process.exitCode = await withRos((ros) =>
      runCommand(command, args, ros).catch((error: Error) => {
        console.error(`clotho: cannot run ${command}: ${error.message}`);
        return COMMAND_NOT_FOUND;
      }),
    );
  },
};
