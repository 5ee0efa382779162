// What the browser tests share: Chromium, and the command to compare with.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

export const SAMPLES = fileURLToPath(new URL("../../docs/samples", import.meta.url));
export const scratch = mkdtempSync(join(tmpdir(), "ebm-validate-"));

const browser = await chromium.launch({
  executablePath:
    process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
});

after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

export function required(variable) {
  return process.env[variable] ?? assert.fail(`set ${variable}`);
}

/** What the command prints. */
export function command(...parameters) {
  // `from-table` reads no configuration, and so has no such flag.
  const flags = parameters[0] === "from-table" ? [] : ["--no-config"];
  const run = spawnSync(required("EBM_VALIDATE"), [...parameters, ...flags], {
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  assert.ok([0, 1].includes(run.status), run.stderr);
  return run.stdout;
}

/** Opens a page for one test, which fails if the page logs an error or asks for anything outside `home`. */
export async function open(test, url, options = {}, home = url) {
  const context = await browser.newContext(options);
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  context.on(
    "request",
    (request) =>
      request
        .url()
        .replace(/^blob:/, "")
        .startsWith(home) || faults.push(request.url()),
  );
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  return page;
}

export function overflowsSideways(page) {
  return page.evaluate(() => document.documentElement.scrollWidth > innerWidth);
}
