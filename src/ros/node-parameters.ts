import { isDeepStrictEqual } from "node:util";
import { InputError } from "../common/failure.ts";
import type { ParameterTable, ParameterValues } from "../common/parameter.ts";
import { checkEntries, type ParameterEntry, parseAssignment } from "../formats/parameter-entries.ts";
import { type NodeName, readParametersFile } from "../formats/parameters-file.ts";
import { checkParameter } from "../planner/parameters.ts";
import type { ParameterSource } from "./arguments.ts";
import type { Running } from "./executable.ts";
import type { ServedParameters } from "./parameter-services.ts";

/** The defaults of `table` under what the command line sets. Names that are only in `known` are passed over. */
export function startingValues(
  sources: ParameterSource[],
  node: NodeName,
  table: ParameterTable,
  known: ParameterTable,
): ParameterValues {
  const given = checkEntries(
    sources.flatMap((source) => entriesOf(source, node, known)),
    known,
  );
  return Object.fromEntries(Object.entries(table).map(([name, parameter]) => [name, given[name] ?? parameter.default]));
}

function entriesOf(source: ParameterSource, node: NodeName, table: ParameterTable): ParameterEntry[] {
  if ("file" in source) return readParametersFile(source.file, node);
  const isOurs = source.node === undefined || source.node === node.name;
  return isOurs ? [parseAssignment(source.assignment, "-p", table)] : [];
}

export function changeableParameters(
  table: ParameterTable,
  starting: ParameterValues,
  { changeable }: Running,
): ServedParameters {
  let values = starting;
  const isReadOnly = (name: string) => !(changeable && name in changeable.table);
  return {
    table,
    isReadOnly,
    values: () => values,
    change(requested) {
      // `ros2 param load` sends every parameter, also those that are read-only or unset.
      const differs = ([name, value]: [string, unknown]) =>
        !(Object.hasOwn(table, name) && isDeepStrictEqual(value, values[name]));
      const changes: Record<string, unknown> = {};
      for (const [name, value] of Object.entries(requested).filter(differs)) {
        // A parameter that is unset goes back to its default.
        const isReset = value === undefined && Object.hasOwn(table, name);
        changes[name] = isReset ? table[name].default : checkParameter(name, value, [name], table);
        if (isReadOnly(name)) throw new InputError(`${name} is read-only; set it when the node starts`);
      }
      changeable?.apply(changes);
      values = { ...values, ...changes };
    },
  };
}
