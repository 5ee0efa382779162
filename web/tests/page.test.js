// The built page, in Chromium: findings, fixes and plots.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { extname, join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { SAMPLES, overflowsSideways, scratch } from "./browser.js";
import {
  SITE,
  assertFindsAsTheCommand,
  choose,
  download,
  downloaded,
  enter,
  press,
  selected,
  start,
  startNew,
  verdict,
} from "./page-support.js";

test("the site is at most 6 MB gzipped", (t) => {
  const files = readdirSync(SITE, { recursive: true }).filter(extname);
  const size = files.reduce(
    (total, name) => total + gzipSync(readFileSync(join(SITE, name))).length,
    0,
  );
  t.diagnostic(`${size} bytes`);
  assert.ok(size <= 6e6);
});

test("its findings on the samples are the command's", async (t) => {
  const page = await start(t);
  const samples = readdirSync(SAMPLES, { recursive: true }).filter((name) =>
    /\.(json|xml)$/.test(name),
  );
  assert.ok(samples.length >= 3);
  for (const sample of samples) {
    await page.locator("#chooser").setInputFiles(join(SAMPLES, sample));
    await assertFindsAsTheCommand(page, join(SAMPLES, sample));
    await press(page, "Close");
    await verdict(page, "Nothing to check yet");
  }
});

test("by keyboard, a typed slip is underlined, gone to, fixed and downloaded", async (t) => {
  const page = await start(t);
  const text = '{"resourceType": "Patient", "name": [{"text": "Zoë 🩺"}], "active": "true"}';
  await page.getByRole("textbox").focus();
  await page.keyboard.insertText(text);
  await verdict(page, "Not valid: 1 error");
  assert.equal(await page.locator(".cm-lintRange-error").textContent(), '"true"');
  const tabTo = async (selector) => {
    for (let presses = 0; !(await page.locator(`${selector}:focus`).count()); presses++) {
      assert.ok(presses < 8, `Tab does not reach ${selector}`);
      await page.keyboard.press("Tab");
    }
    await page.keyboard.press("Enter");
  };
  await tabTo(".go");
  assert.equal(await selected(page), "true");
  await tabTo(".fix");
  await verdict(page, "Valid: 0 errors");
  assert.equal(await downloaded(page, "Download"), text.replace('"true"', "true"));
});

test("fixing NDJSON keeps its line breaks", async (t) => {
  const page = await start(t);
  const text = '{"resourceType":"Patient","id":"a","active":"true"}\r\n'.repeat(3);
  await choose(page, "people.ndjson", text);
  await verdict(page, "3 errors");
  await page.locator(".fix").last().click();
  await verdict(page, "2 errors");
  await press(page, "Fix what is safe");
  await verdict(page, "0 errors");
  assert.equal(await downloaded(page, "Download"), text.replaceAll('"true"', "true"));
});

test("a plot follows the text, and its flag leads to the slip", async (t) => {
  const page = await start(t, { viewport: { width: 360, height: 740 } });
  await press(page, "Open sample");
  await page.locator(".diamond").waitFor();
  assert.equal(await overflowsSideways(page), false);
  await page.locator(".forest .flag").first().click();
  assert.equal(await selected(page), "0.9");
  await page.keyboard.type("0.60");
  await verdict(page, "Valid: 0 errors, 0 warnings");
  await page.getByRole("img", { name: "Risk ratio 0.60 (0.33 to 1.08)" }).waitFor();
  assert.match(await downloaded(page, "Download report"), /<h1>Valid<\/h1>.*RR 0\.60/s);
});

test("the pickers set the release and the profile, and start a skeleton", async (t) => {
  const page = await start(t);
  const sample = join(SAMPLES, "trial.json");
  await page.locator("#chooser").setInputFiles(sample);
  await page.locator("#profile").selectOption("evidence-synthesis-evidence");
  await assertFindsAsTheCommand(page, sample, "--profile", "evidence-synthesis-evidence");
  await page.locator("#profile").selectOption("");
  await page.locator("#release").selectOption({ label: "4.0.1" });
  await assertFindsAsTheCommand(page, sample, "--fhir-version", "r4");
  await page.locator("#release").selectOption("");
  await startNew(page, "The skeleton of a profile");
  await page.locator("#skeleton").selectOption("comparative-evidence");
  // It is listed by its title. A datatype's skeleton is no valid file, and is not listed.
  assert.match(await page.locator("#skeleton :checked").textContent(), /^Comparative ?Evidence$/);
  assert.equal(await page.locator('#skeleton [value="statistic"]').count(), 0);
  await press(page, "Make the file");
  await page.locator(".cm-line", { hasText: "comparative-evidence" }).waitFor();
});

test("a dropped zip opens as its files, and a damaged one says so", async (t) => {
  const page = await start(t);
  const zip = join(scratch, "study.zip");
  execFileSync("python3", ["-m", "zipfile", "-c", zip, "mistakes.json", "trial.json"], {
    cwd: SAMPLES,
  });
  const drop = async (name, bytes) => {
    const dataTransfer = await page.evaluateHandle(
      ([name, bytes]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], name));
        return transfer;
      },
      [name, [...bytes]],
    );
    await page.getByRole("textbox").dispatchEvent("drop", { dataTransfer });
  };
  await drop("study.zip", readFileSync(zip));
  await verdict(page, "1 of 2 files is invalid");
  const withErrors = page.locator('#file [label="With errors"] option');
  assert.deepEqual(await withErrors.allTextContents(), [
    "study.zip/mistakes.json (1 error, 1 warning)",
  ]);
  await page.locator("#file").selectOption("study.zip/trial.json");
  await page.getByText("This file has 0 errors, 0 warnings").waitFor();
  await drop("cut.zip", readFileSync(zip).subarray(0, 100));
  await verdict(page, "2 of 3 files are invalid");
  assert.match(await page.locator("#findings").textContent(), /damaged/);
});

test("a new file leaves the others as they are, even once they are downloaded", async (t) => {
  const page = await start(t);
  assert.equal(await page.locator("#download").isDisabled(), true);
  // A pasted byte-order mark must not shift the fix.
  const text = '\uFEFF{"resourceType": "Patient", "active": "true"}';
  await enter(page, text);
  await press(page, /^Fix: /);
  await verdict(page, "Valid: 0 errors");
  assert.equal(await downloaded(page, "Download"), text.replace('"true"', "true"));
  await press(page, "New file");
  await verdict(page, "Nothing to check yet");
  assert.deepEqual(await page.locator("#file option").allTextContents(), [
    "untitled",
    "(2) untitled",
  ]);
  await page.locator("#file").selectOption("untitled");
  await verdict(page, "Valid: 0 errors");
  assert.doesNotMatch(await page.locator("#about").textContent(), /This file has/);
});

test("two files of one name are both kept, and the same file is opened once", async (t) => {
  const page = await start(t);
  const valid = '{"resourceType": "Patient"}';
  await choose(page, "a.json", '{"resourceType": "Patient", "active": 1}');
  await verdict(page, "1 error");
  await choose(page, "a.json", valid);
  await verdict(page, "1 of 2 files");
  await choose(page, "a.json", valid);
  await choose(page, "b.json", '{"resourceType": "Basic", "id": "?"}');
  await verdict(page, "2 of 3 files");
  const options = page.locator("#file option");
  const names = await options.evaluateAll((all) => all.map((option) => option.value));
  assert.deepEqual(names.sort(), ["(2) a.json", "a.json", "b.json"]);
});

test("pasted lines are downloaded as NDJSON", async (t) => {
  const page = await start(t);
  await enter(page, '{"resourceType": "Patient"}\n'.repeat(2));
  await verdict(page, "Valid");
  assert.equal((await download(page, "Download")).suggestedFilename(), "untitled.ndjson");
});

test("a profile stays picked through a release that lacks it", async (t) => {
  const page = await start(t);
  await choose(page, "a.json", '{"resourceType": "Evidence", "status": "active"}');
  await page.locator("#profile").selectOption("single-study-evidence");
  await page.locator("#release").selectOption({ label: "4.0.1" });
  await verdict(page, "has no profile");
  await choose(page, "b.json", '{"resourceType": "Basic"}');
  await page.locator(".cm-line", { hasText: "Basic" }).waitFor();
  await page.locator("#release").selectOption("");
  await verdict(page, /\d errors?/);
  assert.equal(await page.locator("#profile").inputValue(), "single-study-evidence");
});

test("indenting changes only white space, and refuses what is not JSON", async (t) => {
  const page = await start(t);
  const resource = { resourceType: "Basic", a: ['{ "x": [1, 2] } \\', 7, {}, []], b: { c: null } };
  const withDigits = (text) => text.replace("7", "0.50");
  await choose(page, "line.json", withDigits(JSON.stringify(resource)));
  await press(page, "Indent");
  const indented = `${withDigits(JSON.stringify(resource, null, 2))}\n`;
  assert.equal(await downloaded(page, "Download"), indented);
  await choose(page, "a.xml", '<Patient xmlns="http://hl7.org/fhir"/>');
  await verdict(page, "1 of 2 files");
  await press(page, "Indent");
  await page.getByRole("alert").getByText("Only one JSON resource").waitFor();
});

test("deep nesting and the clock work as in the command", async (t) => {
  const page = await start(t);
  const nested = (depth) =>
    `${'"extension":[{"url":"urn:a",'.repeat(depth)}"valueCode":"a"${"}]".repeat(depth)}`;
  for (const content of [
    nested(60),
    nested(5000),
    '"meta":{"lastUpdated":"2020-01-01T00:00:00Z"}',
  ]) {
    const file = join(scratch, "input.json");
    writeFileSync(file, `{"resourceType":"Patient",${content}}`);
    await page.locator("#chooser").setInputFiles(file);
    await assertFindsAsTheCommand(page, file);
    await press(page, "Close");
    await verdict(page, "Nothing to check yet");
  }
});

/** A Bundle of at least 10 MB, of copies of the sample trial. */
function largeBundle(indent) {
  const resource = JSON.parse(readFileSync(join(SAMPLES, "trial.json")));
  const entry = (index) => ({
    fullUrl: `https://trials.test/Evidence/${index}`,
    resource: { ...resource, id: `${index}` },
  });
  const write = (length) => {
    const entries = Array.from({ length }, (_, index) => entry(index));
    const bundle = { resourceType: "Bundle", type: "collection", entry: entries };
    return JSON.stringify(bundle, null, indent);
  };
  const bytesOfEntry = write(2).length - write(1).length;
  return write(Math.ceil(10e6 / bytesOfEntry));
}

/** From now on, keeps in `slowestKey` the most milliseconds from a key press to its paint. */
function timeKeys() {
  globalThis.slowestKey = 0;
  new PerformanceObserver((list) => {
    const keys = list.getEntries().filter(({ name }) => name === "keydown");
    globalThis.slowestKey = Math.max(globalThis.slowestKey, ...keys.map((key) => key.duration));
  }).observe({ type: "event", durationThreshold: 16 });
}

for (const [layout, indent] of [
  ["indented", 2],
  ["on one line", 0],
]) {
  test(`a file of 10 MB, ${layout}, takes typing while it is checked`, async (t) => {
    const page = await start(t);
    const file = join(scratch, "large.json");
    writeFileSync(file, largeBundle(indent));
    const timed = async (what, action) => {
      const began = performance.now();
      await action();
      t.diagnostic(`${what} in ${Math.round(performance.now() - began)} ms`);
    };

    await timed("shown", async () => {
      await page.locator("#chooser").setInputFiles(file);
      await page.locator(".cm-line", { hasText: "collection" }).waitFor();
    });
    await page.evaluate(timeKeys);
    await page.getByRole("textbox").press("ArrowRight");
    await page.keyboard.type('"typed": 1,', { delay: 100 });
    await page.locator(".cm-line", { hasText: '"typed": 1,' }).waitFor();
    assert.equal(await page.locator("#results").getAttribute("aria-busy"), "true");
    await verdict(page, "Not valid: 1 error");
    await timed("checked again", async () => {
      await page.keyboard.insertText('"again": 2,');
      await verdict(page, "Not valid: 2 errors");
    });
    t.diagnostic(`the slowest key took ${await page.evaluate(() => globalThis.slowestKey)} ms`);
  });
}
