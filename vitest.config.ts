import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // rclnodejs aborts the process when it spins in a worker thread.
    pool: "forks",
    // Only a guard against hangs: no test judges speed.
    testTimeout: 120_000,
  },
});
