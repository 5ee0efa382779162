// The page of `--format html`, in Chromium. EBM_VALIDATE names the command.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { SAMPLES, command, open, overflowsSideways, scratch } from "./browser.js";

const inputs = ["review.json", "mistakes.json"].map((name) => join(SAMPLES, name));
const issues = JSON.parse(command(...inputs, "--format", "json")).results.flatMap(
  ({ issues }) => issues,
);
const file = join(scratch, "report.html");
writeFileSync(file, command(...inputs, "--format", "html"));
const url = pathToFileURL(file).href;

const shownRules = (page) =>
  page.locator(".finding:visible").evaluateAll((all) => all.map((it) => it.dataset.rule));
const rulesOf = (wanted) => issues.filter(wanted).map(({ id }) => id);

/** WCAG's ratio between two colours, each as `rgb(1, 2, 3)`. */
function contrast(...colours) {
  const linear = (value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
  const [darker, lighter] = colours
    .map((colour) => colour.match(/\d+/g).map((value) => linear(value / 255)))
    .map(([red, green, blue]) => 0.2126 * red + 0.7152 * green + 0.0722 * blue)
    .sort((one, other) => one - other);
  return (lighter + 0.05) / (darker + 0.05);
}

test("without scripts, it shows every finding and figure, and no filters", async (t) => {
  const page = await open(t, url, { javaScriptEnabled: false });
  assert.equal(await page.locator(".finding:not([hidden])").count(), issues.length);
  assert.equal(await page.locator("#filters").isVisible(), false);
  await page.getByRole("link", { name: "Evidence" }).click();
  await page
    .getByRole("img", { name: "Risk ratio 0.73 (0.63 to 0.84), which excludes no effect" })
    .first()
    .waitFor();
  assert.equal(await page.locator("td > svg:not([aria-label])").count(), 0);
});

test("it filters by severity, rule and file", async (t) => {
  const page = await open(t, url, { viewport: { width: 1200, height: 3000 } });
  assert.deepEqual(
    await shownRules(page),
    rulesOf(() => true),
  );
  await page.getByLabel("error", { exact: true }).uncheck();
  assert.deepEqual(
    await shownRules(page),
    rulesOf(({ severity }) => severity !== "error"),
  );
  const { id } = issues.find(({ severity }) => severity === "error");
  await page.locator("#rules").getByRole("link", { name: id, exact: true }).click();
  assert.deepEqual(
    await shownRules(page),
    rulesOf((issue) => issue.id === id),
  );
  assert.equal(await page.getByLabel("warning", { exact: true }).isChecked(), false);
  await page.getByLabel("warning", { exact: true }).check();
  await page.locator("select").selectOption("");
  await page.getByRole("searchbox").fill("REVIEW.json");
  assert.deepEqual(await page.locator(".file:visible h3").allTextContents(), [inputs[0]]);
});

test("a flagged row leads to its finding, even one that is filtered out", async (t) => {
  const page = await open(t, url);
  await page.getByRole("searchbox").fill("no such file");
  await page.locator(".summary .flag").first().click();
  assert.match(await page.locator(":target:visible mark").first().textContent(), /^0\.9$/);
});

const isInView = (locator) =>
  locator.evaluate((it) => {
    const { top, bottom } = it.getBoundingClientRect();
    return top >= 0 && bottom <= innerHeight;
  });

test("Back returns to the flagged row, although the filter has changed the page's length", async (t) => {
  const page = await open(t, url, { viewport: { width: 1200, height: 600 } });
  await page.getByRole("searchbox").fill("no such file");
  const flag = page.locator(".summary .flag").first();
  await flag.click();
  assert.equal(await isInView(flag), false);
  await page.goBack();
  await page.waitForFunction(() => {
    const { top, bottom } = document.querySelector(".summary .flag").getBoundingClientRect();
    return top >= 0 && bottom <= innerHeight;
  });
});

test("filtering keeps the reader at the findings", async (t) => {
  const page = await open(t, url, { viewport: { width: 1200, height: 500 } });
  await page.locator(".finding").last().scrollIntoViewIfNeeded();
  await page.getByRole("searchbox").fill("review.json");
  assert.ok(await isInView(page.locator(".file:visible h3").first()));
  assert.ok(await isInView(page.locator("#filters")));
});

test("a plot can be saved", async (t) => {
  const page = await open(t, url);
  const saving = page.waitForEvent("download");
  await page.getByRole("link", { name: "Picture (SVG)" }).first().click();
  assert.equal((await saving).suggestedFilename(), "risk-ratio.svg");
});

test("the diamond spans the pooled interval, left of the line of no effect", async (t) => {
  const page = await open(t, url);
  const plot = page.locator(".forest:has(.diamond)");
  await plot.scrollIntoViewIfNeeded();
  const centre = async (tick) => {
    const { x, width } = await plot.locator("text").getByText(tick, { exact: true }).boundingBox();
    return x + width / 2;
  };
  const [one, two] = [await centre("1"), await centre("2")];
  const valueAt = (x) => 2 ** ((x - one) / (two - one));
  const { x, width } = await plot.locator(".diamond").boundingBox();
  assert.deepEqual(
    [x, x + width].map((edge) => valueAt(edge).toFixed(2)),
    ["0.63", "0.84"],
  );
});

test("it is legible in light, dark and print", async (t) => {
  const page = await open(t, url);
  const colour = (selector, property) =>
    page
      .locator(selector)
      .first()
      .evaluate((it, name) => getComputedStyle(it)[name], property);
  const papers = [];
  for (const [media, colorScheme] of [
    ["screen", "light"],
    ["screen", "dark"],
    ["print", "dark"],
  ]) {
    await page.emulateMedia({ media, colorScheme });
    const paper = await colour("body", "backgroundColor");
    papers.push(contrast(paper, "rgb(0, 0, 0)") > 10 ? "light" : "dark");
    for (const [selector, property] of [
      ["h1", "color"],
      [".about", "color"],
      [".flag", "color"],
      ["rect", "fill"],
      ["text", "fill"],
      [".null", "stroke"],
    ]) {
      assert.ok(
        contrast(paper, await colour(selector, property)) >= 4.5,
        `${selector} in ${media}, ${colorScheme}`,
      );
    }
  }
  assert.deepEqual(papers, ["light", "dark", "light"]);
});

test("it fits a phone", async (t) => {
  const page = await open(t, url, { viewport: { width: 360, height: 740 } });
  const strip = page.locator(".total .plot");
  await strip.scrollIntoViewIfNeeded();
  const { x, width } = await strip.boundingBox();
  assert.ok(width > 280 && x + width <= 360);
  assert.equal(await overflowsSideways(page), false);
  await page.getByText("The table scrolls sideways").scrollIntoViewIfNeeded();
  assert.equal(await page.locator("#filters").evaluate((it) => getComputedStyle(it).position), "static");
});
