import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { cached, type Environment } from "./cache.ts";
import { findPackage } from "./prefix.ts";
import { checkTools } from "./tools.ts";

/** The text of each interface of a package, by a path such as `msg/Trajectory.msg`. */
export type InterfaceFiles = Record<string, string>;

export function readInterfaceFiles(folder: string, kinds: string[]): InterfaceFiles {
  const paths = kinds.flatMap((kind) => readdirSync(join(folder, kind)).map((name) => `${kind}/${name}`));
  return Object.fromEntries(paths.sort().map((path) => [path, readFileSync(join(folder, path), "utf8")]));
}

/** Builds a package of messages, services and actions, once, and returns its install prefix. */
export function buildInterfaces(name: string, files: InterfaceFiles, environment: Environment): Promise<string> {
  const definitions = Object.values(files).map((text) => text.replaceAll(/\s*#.*/g, ""));
  const used = definitions.flatMap((text) => text.match(/^\w+(?=\/)/gm) ?? []);
  const dependencies = [...new Set(used)].filter((dependency) => dependency !== name);
  const sources = { ...files, ...buildFiles(name, Object.keys(files), dependencies) };
  const builtAgainst = ["rcl", ...dependencies].map((dependency) => findPackage(dependency, environment) ?? "");
  return cached({
    name,
    title: `Building the messages of ${name}`,
    inputs: [...Object.keys(files), ...definitions, ...builtAgainst],
    check: checkTools,
    async build(prefix, run) {
      const source = join(prefix, "source");
      for (const [path, text] of Object.entries(sources)) {
        mkdirSync(dirname(join(source, path)), { recursive: true });
        writeFileSync(join(source, path), text);
      }
      const options = { cwd: source, env: environment };
      await run("cmake", ["-B", "build", `-DCMAKE_INSTALL_PREFIX=${prefix}`, "-DBUILD_TESTING=OFF"], options);
      await run("cmake", ["--build", "build", "-j", `${availableParallelism()}`, "--target", "install"], options);
      rmSync(source, { recursive: true });
    },
  });
}

function buildFiles(name: string, paths: string[], dependencies: string[]): Record<string, string> {
  return {
    "CMakeLists.txt": `cmake_minimum_required(VERSION 3.16)
project(${name})
foreach(package ament_cmake rosidl_default_generators ${dependencies.join(" ")})
  find_package(\${package} REQUIRED)
endforeach()
rosidl_generate_interfaces(${name} ${paths.join(" ")} DEPENDENCIES ${dependencies.join(" ")})
ament_package()
`,
    "package.xml": `<package format="3">
  <name>${name}</name>
  <version>0.0.0</version>
  <description>Interfaces built by Clotho</description>
  <maintainer email="clotho@example.invalid">Clotho</maintainer>
  <license>Apache-2.0</license>
  <member_of_group>rosidl_interface_packages</member_of_group>
</package>
`,
  };
}
