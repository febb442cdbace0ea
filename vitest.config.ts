import { defineConfig } from "vitest/config";

/** Tests are picked by platform, never skipped. These need Unix: its signals, terminals, devices and tools. */
const linuxOnly = process.platform === "linux" ? [] : ["test/e2e/linux/**"];

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { name: "unit", include: ["test/**/*.test.ts"], exclude: ["test/e2e/**"], testTimeout: 60_000 } },
      {
        test: {
          name: "e2e",
          include: ["test/e2e/**/*.test.ts"],
          exclude: linuxOnly,
          globalSetup: "test/e2e/support/set-up.ts",
          testTimeout: 120_000,
        },
      },
    ],
  },
});
