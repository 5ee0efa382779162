// The built page, in Chromium: files that cannot be read, many files, and loading.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";

import { command, scratch } from "./browser.js";
import {
  assertFindsAsTheCommand,
  choose,
  download,
  downloaded,
  press,
  site,
  start,
  verdict,
} from "./page-support.js";

const VALID = '{"resourceType": "Patient"}';
const FIXABLE = '{"resourceType": "Patient", "active": "true"}';

/** Writes the files into a folder of this name, and gives its path. */
function folderOf(name, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(scratch, name, path)), { recursive: true });
    writeFileSync(join(scratch, name, path), content);
  }
  return join(scratch, name);
}

function zipOf(name, files) {
  const zip = join(scratch, `${name}.zip`);
  execFileSync("python3", ["-m", "zipfile", "-c", zip, folderOf(name, files)]);
  return zip;
}

test("what could not be read is a finding, as for the command, and in the report too", async (t) => {
  const zip = zipOf("unread", {
    "empty.json": "",
    "paper.json": Buffer.from("%PDF-1.7\n\0\0\xFF", "latin1"),
    "old.json": Buffer.from('{"resourceType": "Patient", "name": [{"text": "Zoë"}]}', "latin1"),
    "good.json": VALID,
  });
  const { summary } = JSON.parse(command(zip, "--format", "json"));
  assert.equal(summary.errors, 3);
  const page = await start(t);
  await page.locator("#chooser").setInputFiles(zip);
  await verdict(page, "3 of 4 files are invalid: 3 errors");
  assert.match(await downloaded(page, "Download report"), /Checked 4 resources.*: 3 errors/);
});

test("a file in another encoding is invalid until the user says which", async (t) => {
  const xml = (encoding, name) =>
    `<?xml version="1.0" encoding="${encoding}"?>\r\n<Patient xmlns="http://hl7.org/fhir">\r\n` +
    `<name><text value="${name}"/></name></Patient>`;
  // These are the bytes of "Dvořák" in Windows-1250.
  const bytes = Buffer.from(xml("windows-1250", "Dvo\xF8\xE1k"), "latin1");
  const file = join(folderOf("czech", { "a.xml": bytes }), "a.xml");
  const page = await start(t);
  await page.locator("#chooser").setInputFiles(file);
  await assertFindsAsTheCommand(page, file);
  await verdict(page, "Not valid");
  assert.equal(await page.locator("#download").isDisabled(), true);

  await page.locator("#encoding").selectOption({ label: "Central European" });
  await press(page, "Convert to UTF-8");
  await verdict(page, "Valid: 0 errors, 0 warnings");
  assert.equal(await downloaded(page, "Download"), xml("UTF-8", "Dvořák"));
});

test("of many files the first invalid one is open, and all download as a zip", async (t) => {
  const page = await start(t);
  const zip = zipOf("many", { "a/good.json": VALID, "b/slip.json": FIXABLE });
  await page.locator("#chooser").setInputFiles(zip);
  await page.locator("#file-name", { hasText: "many.zip/many/b/slip.json" }).waitFor();
  await verdict(page, "1 of 2 files is invalid");
  await press(page, "Fix what is safe");
  await verdict(page, "All 2 files are valid");
  const changed = page.locator("#file option", { hasText: "●" });
  assert.deepEqual(await changed.allTextContents(), ["● many.zip/many/b/slip.json"]);

  const saved = await (await download(page, "Download all")).path();
  execFileSync("python3", ["-m", "zipfile", "-e", saved, join(scratch, "saved")]);
  const read = (path) => readFileSync(join(scratch, "saved/many.zip/many", path), "utf8");
  assert.equal(read("a/good.json"), VALID);
  assert.equal(read("b/slip.json"), FIXABLE.replace('"true"', "true"));
  assert.equal(await changed.count(), 0);
});

test("a dropped folder is read as the command reads one", async (t) => {
  const folder = folderOf("study", {
    "arms/a.json": FIXABLE,
    "b.json": VALID,
    "package.json": '{"name": "site"}',
    "notes.txt": "Not FHIR",
    ".hidden/c.json": FIXABLE,
  });
  const page = await start(t);
  await verdict(page, "Nothing to check yet");
  const devTools = await page.context().newCDPSession(page);
  const data = { items: [], files: [folder], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await devTools.send("Input.dispatchDragEvent", { type, x: 200, y: 400, data });
  }
  await verdict(page, "1 of 2 files is invalid");
  assert.equal(await page.locator("#file-name").textContent(), "study/arms/a.json");
});

test("a file can be renamed, and is saved with the ending of its content", async (t) => {
  const page = await start(t);
  await choose(page, "a.json", '<Patient xmlns="http://hl7.org/fhir"/>');
  await verdict(page, "Valid");
  page.once("dialog", (dialog) => dialog.accept("ada v1.2.json"));
  await press(page, "Rename");
  assert.equal(await page.locator("#file").inputValue(), "ada v1.2.json");
  assert.equal((await download(page, "Download")).suggestedFilename(), "ada v1.2.xml");
});

test("the page says that it is loading, and recovers whole from a failed load", async (t) => {
  const held = new Promise((resolve) => {
    site.intercept = (name, response) => name.endsWith(".wasm") && (resolve(response), true);
  });
  const page = await start(t);
  const response = await held;
  site.intercept = undefined;
  await page.getByText("Loading the validator").waitFor();
  response.setHeader("Content-Type", "application/wasm").end("cut off");
  await verdict(page, "could not be loaded");

  await press(page, "Try again");
  await verdict(page, "Nothing to check yet");
  assert.ok((await page.locator("#profile option").count()) > 100);
  assert.equal(await page.locator("#retry").isHidden(), true);
});
