// The built site in headless Chromium, served from a sub-path on loopback. scripts/test runs it.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import path from "node:path";
import { after, before, test } from "node:test";

import { chromium } from "playwright-core";
import { PNG } from "pngjs";

/** @typedef {import("playwright-core").Page} Page */

const SITE = process.env.THRONG_SITE ?? "../target/site";
const SUB_PATH = "/some/where/";
/** @type {Record<string, string>} */
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };
const SOFTWARE_WEBGPU = [
  "--enable-unsafe-webgpu",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-webgpu-adapter=swiftshader",
  "--use-angle=swiftshader",
];

const server = createServer(async (request, response) => {
  const { pathname } = new URL(request.url ?? "", "http://localhost");
  const name = path.basename(pathname.slice(SUB_PATH.length)) || "index.html";
  if (pathname.startsWith(SUB_PATH) && existsSync(path.join(SITE, name))) {
    response.writeHead(200, { "content-type": TYPES[path.extname(name)] }).end(await readFile(path.join(SITE, name)));
  } else {
    response.writeHead(404).end();
  }
});
/** @type {import("playwright-core").Browser} */
let browser;

before(async () => {
  await new Promise((listening) => server.listen(0, "127.0.0.1", () => listening(undefined)));
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const candidates = ["chromium", "google-chrome"].flatMap((name) => folders.map((folder) => path.join(folder, name)));
  browser = await chromium.launch({ executablePath: candidates.find(existsSync), args: SOFTWARE_WEBGPU });
});

after(async () => {
  await browser?.close();
  server.close();
});

/**
 * Opens the page, does something with it, and fails on any error in its console.
 * @param {string} address
 * @param {(page: Page) => Promise<void>} use
 * @param {() => void} [prepare] Runs in the page before its own scripts.
 */
async function visit(address, use, prepare = () => {}) {
  const page = await browser.newPage({ viewport: { width: 900, height: 560 } });
  /** @type {string[]} */
  const errors = [];
  page.on("pageerror", (error) => errors.push(String(error)));
  page.on("console", (message) => {
    if (message.type() === "error" || /invalid|error/i.test(message.text())) errors.push(message.text());
  });
  await page.addInitScript(prepare);
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  await page.goto(`http://127.0.0.1:${port}${SUB_PATH}${address}`);
  try {
    await use(page);
  } finally {
    await page.close();
    assert.deepEqual(errors, []);
  }
}

/**
 * @param {string} what
 * @param {() => Promise<boolean> | boolean} condition
 */
async function until(what, condition) {
  for (const began = Date.now(); !(await condition()); ) {
    assert.ok(Date.now() - began < 180_000, `gave up waiting until ${what}`);
    await new Promise((wake) => setTimeout(wake, 200));
  }
}

/**
 * @param {Page} page
 * @param {string} words
 */
const untilTitle = (page, words) => until(`the title has ${words}`, async () => (await page.title()).includes(words));

/**
 * @param {Page} page
 * @param {number} count
 */
async function frames(page, count) {
  for (let frame = 0; frame < count; frame++) await page.evaluate(() => new Promise(requestAnimationFrame));
}

/**
 * @param {Page} page
 * @param {number} x
 * @param {number} y
 */
async function click(page, x, y) {
  await page.mouse.move(x, y);
  await frames(page, 4);
  await page.mouse.down();
  await frames(page, 2);
  await page.mouse.up();
  await frames(page, 4);
}

/**
 * The mean x of the first group's orange in the scene, or NaN if there is none.
 * @param {Page} page
 */
async function orangeX(page) {
  const shot = await page.screenshot({ clip: { x: 340, y: 110, width: 560, height: 370 }, timeout: 180_000 });
  const { data, width } = PNG.sync.read(shot);
  let [count, sum] = [0, 0];
  for (let at = 0; at < data.length; at += 4) {
    if (data[at] > 140 && data[at + 2] < 60) [count, sum] = [count + 1, sum + ((at / 4) % width)];
  }
  return sum / count;
}

test("agents move, and the scenario and a parameter can be changed", () =>
  visit("#scenario=crossing&agents=300", async (page) => {
    await untilTitle(page, "crossing, biocrowds, 300 agents");
    let first = NaN;
    await until("agents are drawn", async () => (first = await orangeX(page)) > 0);
    await until("the eastward crowd has moved east", async () => (await orangeX(page)) > first + 8);

    await click(page, 190, 46);
    await click(page, 130, 102);
    await untilTitle(page, "lines, biocrowds, 240 agents");
    await click(page, 195, 235);
    await until("the address holds the change", () => /#scenario=lines&biocrowds\.radius=[12]\.\d+$/.test(page.url()));
  }));

test("a link opens each of the other models, with its tuning", async () => {
  for (const [scenario, model] of Object.entries({ station: "social-force", predator: "steering", formation: "formation", tour: "tangent" })) {
    await visit(`?scenario=${scenario}&agents=40&pace=2`, async (page) => {
      await untilTitle(page, `${scenario}, ${model}, 40 agents`);
      await frames(page, 10);
      await until("the address is rewritten", () => page.url().endsWith(`#scenario=${scenario}&agents=40&pace=2`));
      assert.ok(await page.locator("#message").isHidden());
    });
  }
});

test("a dropped map opens", () =>
  visit("#scenario=lines", async (page) => {
    await untilTitle(page, "lines");
    await page.evaluate(() => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File(["POLYGON ((0 0, 30 0, 30 20, 0 20, 0 0), (9 5, 20 5, 20 15, 9 5))"], "yard.wkt"));
      dispatchEvent(new DragEvent("drop", { dataTransfer }));
    });
    await untilTitle(page, "yard.wkt, biocrowds");
    await frames(page, 5);
  }));

test("a wrong link and a browser without WebGPU each get an explanation", async () => {
  /** @param {string} words */
  const says = (words) => (/** @type {Page} */ page) =>
    until(`the page says ${words}`, async () => (await page.locator("#text").innerText()).includes(words));
  await visit("#scenario=lines&biocrowds.radus=1", says("did you mean `radius`?"));
  await visit("", says("needs WebGPU"), () => Reflect.deleteProperty(Navigator.prototype, "gpu"));
});
