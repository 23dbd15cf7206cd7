import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { Environment } from "./cache.ts";

export function prepend(environment: Environment, name: string, ...folders: string[]): Environment {
  return { ...environment, [name]: [...folders, environment[name]].filter(Boolean).join(delimiter) };
}

/** The folders of a prefix that hold Python packages. */
export function sitePackages(prefix: string): string[] {
  const library = join(prefix, "lib");
  return readdirSync(library)
    .filter((name) => name.startsWith("python3"))
    .map((name) => join(library, name, "site-packages"));
}

/** What sourcing an install prefix's setup.bash would do. */
export function withPrefix(environment: Environment, prefix: string): Environment {
  let result = prepend(environment, "AMENT_PREFIX_PATH", prefix);
  result = prepend(result, "CMAKE_PREFIX_PATH", prefix);
  result = prepend(result, "LD_LIBRARY_PATH", join(prefix, "lib"));
  return prepend(result, "PYTHONPATH", ...sitePackages(prefix));
}

/** The `share` folder of an installed ROS package. */
export function findPackage(name: string, environment: Environment = process.env): string | undefined {
  const prefix = (environment.AMENT_PREFIX_PATH ?? "")
    .split(delimiter)
    .find((folder) => existsSync(join(folder, "share/ament_index/resource_index/packages", name)));
  return prefix && join(prefix, "share", name);
}
