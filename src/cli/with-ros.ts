import { type Environment, SetupError } from "../ros/setup/cache.ts";
import { rosEnvironment } from "../ros/setup/environment.ts";
import { UnsupportedMachineError } from "../ros/setup/tools.ts";
import { EXIT } from "./exit-status.ts";
import { say } from "./terminal.ts";

/**
 * Sets ROS 2 up if need be, and returns the exit status of `run`.
 * @param instead what to do on a kind of machine where that is impossible
 */
export async function withRos(
  run: (ros: Environment) => Promise<number>,
  instead?: () => Promise<number>,
): Promise<number> {
  try {
    return await run(await rosEnvironment());
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    say(`clotho: ${error.message}`);
    return instead && error instanceof UnsupportedMachineError ? instead() : EXIT.failed;
  }
}
