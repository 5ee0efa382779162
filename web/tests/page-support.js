// Serves the built page, and drives it. SITE names its folder, and EBM_VALIDATE the command.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { after } from "node:test";

import { command, open, required } from "./browser.js";

export const SITE = required("SITE");
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
};

// The site is served from a folder, as it is on most hosts of static pages.
const server = createServer((request, response) => {
  const name = new URL(request.url, home).pathname.replace("/site/", "") || "index.html";
  if (site.intercept?.(name, response)) return;
  readFile(join(SITE, name)).then(
    (content) =>
      response.setHeader("Content-Type", TYPES[extname(name)] ?? "text/plain").end(content),
    () => response.writeHead(404).end(),
  );
});
await once(server.listen(0, "127.0.0.1"), "listening");
after(() => server.close());
const home = `http://127.0.0.1:${server.address().port}/`;

/** If it is set, it is given the name of each file that is asked for, and may answer in its place. */
export const site = { intercept: undefined };

export async function start(t, options) {
  const page = await open(t, `${home}site/`, options, home);
  page.setDefaultTimeout(60_000);
  return page;
}

export const verdict = (page, text) =>
  page.locator('[aria-busy="false"] #verdict', { hasText: text }).waitFor();
export const press = (page, name) =>
  page
    .getByRole("button", { name, exact: typeof name === "string" })
    .first()
    .click();
export const selected = (page) => page.evaluate(() => getSelection().toString());
export const choose = (page, name, content) =>
  page
    .locator("#chooser")
    .setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(content) });

export async function download(page, button) {
  return (await Promise.all([page.waitForEvent("download"), press(page, button)]))[0];
}

export async function downloaded(page, button) {
  return readFileSync(await (await download(page, button)).path(), "utf8");
}

export async function startNew(page, starter) {
  await page.locator("#starter").selectOption({ label: starter });
  await press(page, "New file");
}

/** Types or pastes the text into a blank file. */
export async function enter(page, text) {
  await startNew(page, "A blank file");
  await page.keyboard.insertText(text);
}

/** Asserts that the page lists what the command finds in a file. */
export async function assertFindsAsTheCommand(page, ...parameters) {
  const { results, summary } = JSON.parse(command(...parameters, "--format", "json"));
  await verdict(page, new RegExp(`: ${summary.errors} errors?, ${summary.warnings} warning`));
  const describe = (it) =>
    `${it.message}${it.severity} · ${it.id} · line ${it.line}, column ${it.column}`;
  const expected = results.flatMap(({ issues }) => issues).map(describe);
  assert.deepEqual((await page.locator(".go").allTextContents()).sort(), expected.sort());
}
