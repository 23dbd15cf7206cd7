/** The folders of `src`, lowest first. A folder imports only from those on earlier lines. */
const LAYERS = [
  "common",
  "math",
  "geometry",
  "vehicle",
  "world",
  "speed",
  "trajectory",
  "connect",
  "smooth",
  "search",
  "planner",
  "control",
  "formats",
  "report",
  "ros",
  "cli",
];

/** These run in a worker, a browser or a test alike. */
const PURE = LAYERS.slice(0, LAYERS.indexOf("control") + 1);

const inFolders = (folders) => `^src/(${folders.join("|")})/`;

module.exports = {
  options: { parser: "swc", doNotFollow: { path: "node_modules" } },
  forbidden: [
    ...LAYERS.slice(0, -1).map((folder, index) => ({
      name: `${folder}-imports-only-lower-layers`,
      severity: "error",
      from: { path: inFolders([folder]) },
      to: { path: `${inFolders(LAYERS.slice(index + 1))}|^src/index\\.ts$` },
    })),
    {
      name: "pure-folders-use-no-node-module",
      severity: "error",
      from: { path: inFolders(PURE) },
      to: { dependencyTypes: ["core"] },
    },
    {
      name: "every-folder-has-a-layer",
      severity: "error",
      from: {},
      to: { path: "^src/[^/]+/", pathNot: inFolders(LAYERS) },
    },
  ],
};
