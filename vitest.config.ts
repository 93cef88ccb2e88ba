import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// Tests run the built package, as users do, so that workers and bundled assets are the real ones.
const shared = {
  server: { deps: { external: [/[\\/]dist[\\/]/] } },
  env: { DO_NOT_TRACK: "true", AWS_EC2_METADATA_DISABLED: "true", REDROCK_OFFLINE: "1" },
  testTimeout: 120_000,
  hookTimeout: 600_000,
  maxConcurrency: 2,
};

export default defineConfig({
  test: {
    // The default leaves a core idle, which on a small machine is half of it.
    maxWorkers: Math.min(availableParallelism(), 4),
    projects: [
      { test: { ...shared, name: "unit", include: ["test/**/*.test.ts"], exclude: ["test/{services,browser}/**"] } },
      { test: { ...shared, name: "browser", include: ["test/browser/**/*.test.ts"] } },
      { test: { ...shared, name: "services", include: ["test/services/**/*.test.ts"] } },
    ],
  },
});
