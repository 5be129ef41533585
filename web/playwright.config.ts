import { defineConfig } from "@playwright/test";
import { LAUNCH } from "./scripts/browser";

export default defineConfig({
  testDir: "tests",
  globalSetup: "./tests/setup.ts",
  workers: 2,
  fullyParallel: true,
  timeout: 120_000,
  expect: { timeout: 15_000 },
  reporter: "line",
  use: { launchOptions: LAUNCH, viewport: { width: 1366, height: 850 }, actionTimeout: 20_000 },
  projects: [
    { name: "file" },
    { name: "server", testMatch: /(keeping|library|notebook|views)\.spec/ },
  ],
});
