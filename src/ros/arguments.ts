import { InputError } from "../common/failure.ts";

/** A parameters file, or one assignment, which may be meant for one node only. */
export type ParameterSource = { file: string } | { node?: string; assignment: string };

/** Takes what sets parameters, in its order, out of a node's command line. The rest is for ROS itself. */
export function splitArguments(args: readonly string[]): { sources: ParameterSource[]; rest: string[] } {
  const sources: ParameterSource[] = [];
  const rest: string[] = [];
  let isRosArgument = false;
  for (let index = 0; index < args.length; index++) {
    const flag = args[index];
    if (!isRosArgument && flag !== "--ros-args") {
      // ROS would pass over it in silence, and the robot would drive with other limits than its user meant.
      throw new InputError(`${flag} is not understood here; ROS arguments follow --ros-args`);
    }
    isRosArgument = flag !== "--";
    if (!["--params-file", "--param", "-p"].includes(flag)) {
      rest.push(flag);
      continue;
    }
    const value = args.at(++index);
    if (value === undefined) throw new InputError(`${flag} needs a value`);
    sources.push(flag === "--params-file" ? { file: value } : assignmentSource(value));
  }
  return { sources, rest };
}

/** `name:=value` or `node:name:=value` */
function assignmentSource(text: string): ParameterSource {
  const match = /^(\w+):([^=].*)$/s.exec(text);
  return match ? { node: match[1], assignment: match[2] } : { assignment: text };
}
