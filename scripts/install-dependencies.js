// Lets `npm test` and `npm start` work in a fresh clone. It needs nothing but Node and npm.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";

const root = new URL("..", import.meta.url);
const changedAt = (file) => statSync(new URL(file, root), { throwIfNoEntry: false })?.mtimeMs ?? 0;

// npm writes its hidden lock file last, so an interrupted install counts as none.
if (changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json")) {
  const install = spawnSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", {
    cwd: root,
    stdio: "inherit",
    shell: true,
  });
  process.exit(install.status ?? 1);
}
