import { defineConfig } from "vitest/config";

/** Tests are picked by platform, never skipped: each platform runs all that it has. */
const otherPlatform = process.platform === "win32" ? "linux" : "windows";

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { name: "unit", include: ["test/**/*.test.ts"], exclude: ["test/e2e/**"], testTimeout: 60_000 } },
      {
        test: {
          name: "e2e",
          include: ["test/e2e/**/*.test.ts"],
          exclude: [`test/e2e/${otherPlatform}/**`],
          globalSetup: "test/e2e/support/set-up.ts",
          testTimeout: 180_000,
        },
      },
    ],
  },
});
