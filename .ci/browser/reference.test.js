// The HTML reference, opened from disk in headless Chromium. DSECT names the binary to run.

import assert from "node:assert/strict";
import { execFileSync, execSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const root = fileURLToPath(new URL("../..", import.meta.url));
const out = mkdtempSync(join(tmpdir(), "dsect-"));
const sets = ["dsects/nvme", "fixtures/listings", "examples/monitor/pages"].map((set) => join(root, set));
execFileSync(process.env.DSECT, ["gen", ...sets, "--target", "html", "--out", out, "--quiet"]);

const executablePath = execSync("command -v chromium || command -v chromium-browser").toString().trim();
const browser = await chromium.launch({ executablePath });
after(async () => {
  await browser.close();
  rmSync(out, { recursive: true });
});

async function open(file, options = {}) {
  const page = await (await browser.newContext(options)).newPage();
  page.problems = [];
  page.on("pageerror", (error) => page.problems.push(error.message));
  page.on("dialog", (dialog) => page.problems.push(dialog.message()) && dialog.dismiss());
  page.on("requestfailed", (request) => page.problems.push(request.url()));
  page.on("request", (request) => request.url().startsWith("file:") || page.problems.push(request.url()));
  await page.goto(pathToFileURL(join(out, "html", file)).href);
  return page;
}

const target = (page) => page.locator(":target");

test("search finds a symbol by label, comment or offset", async () => {
  const page = await open("index.html");
  for (const [query, label] of [
    ["lds1flba", "LDS1FLBA"],
    ["power-on hours", "LDS1POHR"],
    ["idnds 0x6C", "IDNGUID"],
    ["X'1D' ldsds", "LDS1SCOD"],
    ["<script>", "TYPE"],
    ["D4 R90", "TSTUSE"],
  ]) {
    await page.fill("input", query);
    assert.equal(await page.locator("#results a").first().textContent(), label, query);
  }
  assert.deepEqual(page.problems, []);
});

test("the keyboard alone leads from a search to a row and on to the map", async () => {
  const page = await open("index.html");
  await page.keyboard.press("/");
  await page.keyboard.type("tst#len");
  await page.keyboard.press("Enter");
  await page.waitForURL(/mod\.html/);
  assert.match(await target(page).textContent(), /tst_hash_len\(\)/);
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  assert.equal(await target(page).getAttribute("id"), "map-of-TST#LEN");
});

test("a block's page searches the whole set", async () => {
  const page = await open("pages/lrtds.html");
  await page.fill("input", "idnsze");
  await page.keyboard.press("Enter");
  assert.equal(await page.locator("#results a").first().textContent(), "IDNSZE");
});

test("without JavaScript, map and table link both ways and corrections are in place", async () => {
  const page = await open("index.html", { javaScriptEnabled: false });
  await page.click("text=IDNDS");
  await page.click("#map-of-IDNRESC");
  assert.match(await target(page).textContent(), /Namespace Reservation Capabilities/);
  assert.match(await page.textContent("#IDNRESWA .correction"), /from X'40' to X'20'/);
  await page.click("#IDNRESWA td a");
  assert.equal(await target(page).getAttribute("id"), "map-of-IDNRESC");
});

test("a box is as wide as its field, and starts in its column", async () => {
  const page = await open("pages/queue.html");
  const box = (label) => page.locator(`#map-of-${label}`).boundingBox();
  const [row, bias, proxy] = [await box("QUEOWNER"), await box("QUEBIAS"), await box("QUEPROXY")];
  const bytes = (pixels) => Math.round((pixels / row.width) * 8);
  assert.deepEqual([bias.x - row.x, bias.width, proxy.x - row.x, proxy.width].map(bytes), [2, 3, 4, 4]);
});

test("text stays text, and warnings are shown", async () => {
  const page = await open("pages/mod.html");
  assert.match(await page.textContent("#TYPE"), /<userid> & more, <script>alert\(1\)<\/script>/);
  assert.match(await page.textContent("main > .warning"), /W0101/);
  assert.deepEqual(page.problems, []);
});

test("every page fits a phone, has no dead link, and follows the colour scheme", async () => {
  for (const file of ["index.html", ...readdirSync(join(out, "html/pages")).map((name) => `pages/${name}`)]) {
    const page = await open(file, { viewport: { width: 360, height: 740 } });
    const facts = await page.evaluate(() => ({
      width: document.documentElement.scrollWidth,
      dead: [...document.querySelectorAll("a[href^='#']")]
        .map((link) => decodeURIComponent(link.hash.slice(1)))
        .filter((id) => !document.getElementById(id)),
    }));
    assert.deepEqual(facts, { width: 360, dead: [] }, file);
    const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await paper();
    await page.emulateMedia({ colorScheme: "dark" });
    assert.notEqual(await paper(), light);
    await page.context().close();
  }
});
