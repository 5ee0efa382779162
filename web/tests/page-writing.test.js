// The built page, in Chromium: from a researcher's numbers to a valid file.

import assert from "node:assert/strict";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { SAMPLES, command, overflowsSideways, scratch } from "./browser.js";
import {
  assertFindsAsTheCommand,
  choose,
  downloaded,
  enter,
  press,
  selected,
  start,
  startNew,
  verdict,
} from "./page-support.js";

const QUESTION = {
  "Who was studied?": ["--population", "People at risk"],
  "What did the first group get?": ["--intervention", "BCG vaccine"],
  "What did the second group get?": ["--comparator", "No vaccine"],
  "What was measured?": ["--outcome", "Tuberculosis"],
};
const PHONE = { viewport: { width: 360, height: 740 } };

async function answerTheQuestion(page) {
  for (const [label, [, answer]] of Object.entries(QUESTION)) {
    await page.getByLabel(label).fill(answer);
  }
}

test("one trial's counts become a valid file, and an impossible count is named", async (t) => {
  const page = await start(t, PHONE);
  await startNew(page, "The result of one trial");
  await answerTheQuestion(page);
  await page.getByLabel("What is the trial called?").fill('Aronson, "1948"');
  await page.getByLabel("In the first group, how many had").fill("400");
  await page.getByLabel("How many were in the first").fill("123");
  await page.getByLabel("In the second group, how many had").fill("11");
  await page.getByLabel("How many were in the second").fill("139");
  await press(page, "Make the file");
  await page.locator("#table-faults", { hasText: "400" }).waitFor();
  assert.equal(await overflowsSideways(page), false);

  await page.getByLabel("In the first group, how many had").fill("4");
  await press(page, "Make the file");
  await verdict(page, "Valid: 0 errors, 0 warnings");
  // (4 / 123) / (11 / 139)
  assert.match(await downloaded(page, "Download"), /"value": ?0\.411\b/);
});

test("a table becomes the command's Bundle with its plot, and a table again", async (t) => {
  const table = join(SAMPLES, "bcg.csv");
  const flags = [...Object.values(QUESTION).flat(), "--measure", "rr", "--model", "reml"];
  const page = await start(t);
  await page.locator("#chooser").setInputFiles(table);
  await answerTheQuestion(page);
  await page.getByLabel("How are the studies pooled?").selectOption("reml");
  await press(page, "Make the file");
  await verdict(page, "Valid: 0 errors, 0 warnings");
  await page.locator(".diamond").first().waitFor();
  const bundle = await downloaded(page, "Download");
  assert.equal(bundle, command("from-table", table, ...flags));

  writeFileSync(join(scratch, "bcg.json"), bundle);
  const expected = command("to-table", join(scratch, "bcg.json")).replaceAll(`${scratch}/`, "");
  assert.equal(await downloaded(page, "Download table"), expected);
});

test("cells can be pasted, and a faulty one is named by its row", async (t) => {
  const cells = readFileSync(join(SAMPLES, "bcg.csv"), "utf8").replaceAll(",", "\t");
  const page = await start(t);
  await startNew(page, "A review from a table");
  await answerTheQuestion(page);
  await page.getByLabel("Or paste the cells").fill(cells.replace("\t306\t", "\tmany\t"));
  await press(page, "Make the file");
  await page.locator("#table-faults", { hasText: /^Row 3: .*many/ }).waitFor();
  await page.getByLabel("Or paste the cells").fill(cells);
  await press(page, "Make the file");
  await verdict(page, "Valid: 0 errors");
});

test("keys and codes are completed, and an element is described", async (t) => {
  const page = await start(t);
  const before = '{"resourceType": "Patient", "name": [{"text": "Zoë 🩺"}]';
  await enter(page, `${before} }`);
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.type('"gend');
  await page.getByRole("option", { name: /^gender/ }).click();
  await page.keyboard.type("fem");
  await page.getByRole("option", { name: /^female/ }).click();
  assert.equal(await downloaded(page, "Download"), `${before}, "gender": "female"}`);

  await verdict(page, "Valid");
  await page.locator(".cm-line").getByText('"gender"').hover();
  await page.locator(".cm-description", { hasText: /Patient\.gender.*administrative-gender/ }).waitFor();
});

test("a guide of the user's own is applied until it is unloaded, and a faulty one is refused", async (t) => {
  const guide = join(SAMPLES, "guide/fsh-generated/resources");
  const definitions = readdirSync(guide).map((name) => join(guide, name));
  const { url, type } = definitions
    .map((path) => JSON.parse(readFileSync(path)))
    .find((it) => it.resourceType === "StructureDefinition" && it.kind === "resource");
  const file = join(scratch, "own.json");
  writeFileSync(file, JSON.stringify({ resourceType: type, meta: { profile: [url] } }));
  const page = await start(t);
  await page.locator("#chooser").setInputFiles(file);
  await page.locator("#guide-chooser").setInputFiles(definitions);
  await assertFindsAsTheCommand(page, file, "--ig", guide);

  const faulty = { name: "cut.tgz", mimeType: "text/plain", buffer: Buffer.from([0x1f, 0x8b, 8]) };
  await page.locator("#guide-chooser").setInputFiles(faulty);
  await page.locator("#notice", { hasText: "cut.tgz" }).waitFor();
  await assertFindsAsTheCommand(page, file, "--ig", guide);
  await press(page, /^Unload/);
  await page.locator("#findings", { hasText: "is not known" }).waitFor();
  await assertFindsAsTheCommand(page, file);
});

test("a finding's text is selected without its quotes, and a guess says what it writes and can be undone", async (t) => {
  const page = await start(t);
  const text = '{"resourceType":"Account","status":"Active"}\n{"resourceType":"Patient","gendr":"male"}\n';
  await choose(page, "a.ndjson", text);
  await verdict(page, "2 errors");
  await page.locator(".go").first().click();
  assert.equal(await selected(page), "Active");
  await press(page, /^(Fix|Guess): .*\bactive\b/);
  await verdict(page, "1 error");
  await press(page, /^Guess: .*\bgender\b/);
  await verdict(page, "0 errors");
  await press(page, "Undo");
  await verdict(page, "1 error");
  assert.equal(await downloaded(page, "Download"), text.replace("Active", "active"));
});

test("a fix that is clicked during a check is made after it", async (t) => {
  const page = await start(t);
  const text = '{"resourceType": "Patient", "active": "true", "deceasedBoolean": "false"}';
  await choose(page, "a.json", text);
  await verdict(page, "2 errors");
  await page.locator(".fix").evaluateAll((buttons) => buttons.forEach((button) => button.click()));
  await verdict(page, "0 errors");
  assert.equal(await downloaded(page, "Download"), text.replace(/"(true|false)"/g, "$1"));
});

test("plots stay while the text is broken, and on a phone the verdict is in view", async (t) => {
  const page = await start(t, PHONE);
  await press(page, "Open sample");
  await page.locator(".diamond").waitFor();
  await page.getByRole("textbox").focus();
  await page.keyboard.insertText("}");
  await page.locator("#figures.outdated .diamond").waitFor();
  await page.evaluate(() => scrollTo(0, 0));
  const { y, height } = await page.locator("#verdict").boundingBox();
  assert.ok(y >= 0 && y + height <= PHONE.viewport.height + 1);
  await press(page, "Undo");
  await page.locator("#figures:not(.outdated) .diamond").waitFor();
});

test("in dark mode, the selected finding stands out from its background", async (t) => {
  const page = await start(t, { colorScheme: "dark" });
  await enter(page, '{"resourceType": "Patient", "active": "true"}');
  await verdict(page, "1 error");
  await page.keyboard.press("Control+Shift+M");
  const [ink, paper] = await page.locator(".cm-panel-lint [aria-selected]").evaluate((item) => {
    const { color, backgroundColor } = getComputedStyle(item);
    const brightness = (text) => text.match(/\d+/g).slice(0, 3).reduce((sum, it) => sum + +it, 0) / 3;
    return [color, backgroundColor].map(brightness);
  });
  assert.ok(Math.abs(ink - paper) > 125, `${ink} on ${paper}`);
});
