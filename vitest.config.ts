import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    // rclnodejs aborts the process when it spins in a worker thread.
    pool: "forks",
    // Only a guard against hangs: no test judges speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Two projects, so that only a run that includes test/ros pays for setting ROS up.
    projects: [
      { extends: true, test: { name: "core", include: ["test/**/*.test.ts"], exclude: ["test/{ros,install}/**"] } },
      {
        extends: true,
        test: {
          name: "ros",
          include: ["test/{ros,install}/**/*.test.ts"],
          globalSetup: "test/ros/support/global-setup.ts",
        },
      },
    ],
  },
});
