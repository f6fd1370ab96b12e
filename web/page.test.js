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
// Points of the overlay's layout.
/** @type {[number, number]} */
const FIRST_SLIDER_RIGHT = [195, 208];
const DESKTOP = { viewport: { width: 900, height: 560 }, permissions: ["clipboard-read", "clipboard-write"] };
const PHONE = { viewport: { width: 390, height: 700 }, hasTouch: true, isMobile: true };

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
 * @param {object} [options]
 * @param {() => void} [options.prepare] Runs in the page before its own scripts.
 * @param {import("playwright-core").BrowserContextOptions} [options.device]
 */
async function visit(address, use, { prepare = () => {}, device = DESKTOP } = {}) {
  const page = await browser.newPage(device);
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
 * @param {number} [heldFrames] A slider needs some. On a busy machine that is too long to be a click.
 */
async function click(page, x, y, heldFrames = 0) {
  await page.mouse.move(x, y);
  await frames(page, 4);
  await page.mouse.down();
  await frames(page, heldFrames);
  await page.mouse.up();
  await frames(page, 4);
}

/**
 * The x of each pixel that has some colour, within a part of the page.
 * @param {Page} page
 * @param {number[]} part Left, top, width and height.
 * @param {(red: number, green: number, blue: number) => boolean} hasColour
 */
async function pixelsOf(page, [x, y, width, height], hasColour) {
  const { data } = PNG.sync.read(await page.screenshot({ clip: { x, y, width, height }, timeout: 180_000 }));
  const pixels = Array.from({ length: width * height }, (_, index) => index);
  return pixels.filter((at) => hasColour(data[4 * at], data[4 * at + 1], data[4 * at + 2])).map((at) => at % width);
}

/**
 * The first group's pixels.
 * @param {Page} page
 */
const orange = (page, part = [340, 110, 560, 370]) => pixelsOf(page, part, (red, _, blue) => red > 140 && blue < 60);

/**
 * Their mean x, or NaN if there are none.
 * @param {Page} page
 */
const orangeX = (page) => orange(page).then((xs) => xs.reduce((sum, x) => sum + x, 0) / xs.length);

/**
 * The simulated seconds of a paused run, or else NaN.
 * @param {Page} page
 */
const timeOf = async (page) => Number((await page.title()).match(/at ([\d.]+) s, paused/)?.[1]);

/**
 * Lets the run go on until it is past some time, and leaves it paused.
 * @param {Page} page
 * @param {number} time
 */
async function pauseAfter(page, time) {
  await page.locator("canvas").focus();
  await until(`${time} s have passed`, async () => {
    await frames(page, 20);
    await page.keyboard.press("Space");
    await frames(page, 3);
    return (await timeOf(page)) > time;
  });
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
    await click(page, ...FIRST_SLIDER_RIGHT, 2);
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

test("the timeline goes back, and a pinned run stays beside the one that goes on from there", () =>
  visit("#scenario=bottleneck&agents=60", async (page) => {
    await untilTitle(page, "bottleneck");
    await pauseAfter(page, 3);
    const end = await timeOf(page);
    await page.keyboard.press("p");
    await page.mouse.move(690, 543);
    await frames(page, 4);
    await page.mouse.down();
    await frames(page, 2);
    await page.mouse.move(570, 543);
    await until("the time has gone back", async () => (await timeOf(page)) < 0.4 * end);
    await page.mouse.up();

    await click(page, ...FIRST_SLIDER_RIGHT, 2);
    await until("the address holds the change", () => page.url().includes("biocrowds.radius"));
    assert.ok((await timeOf(page)) < 0.4 * end);
    const isPinned = (/** @type {number[]} */ ...colour) => colour.join() === "86,180,233";
    await until("the pinned curve shows", async () => (await pixelsOf(page, [340, 380, 180, 130], isPinned)).length > 30);
    await pauseAfter(page, 0.5 * end);
  }));

test("the benchmark runs beside a live page, is cancelled, and copies its table", () =>
  visit("#scenario=lines", async (page) => {
    await untilTitle(page, "lines");
    await page.locator("canvas").press("b");
    await click(page, 420, 62);
    await untilTitle(page, "timing 10000");
    await click(page, 420, 62);
    await until("it is cancelled", async () => !(await page.title()).includes("timing"));
    await click(page, 515, 62);
    let table = "";
    await until("it is copied", async () => (table = await page.evaluate(() => navigator.clipboard.readText())) !== "");
    assert.match(table, /swiftshader/i);
    assert.match(table, /\| 1,000 \| /);
    assert.match(table, /60 frames a second/);
    assert.doesNotMatch(table, /\| 1,000,000 \|/);
  }));

test("on a phone the scene has the screen, a pinch zooms, and a tap pauses", () =>
  visit(
    "#scenario=crossing&agents=300",
    async (page) => {
      await untilTitle(page, "crossing");
      const fingers = await page.context().newCDPSession(page);
      /**
       * @param {"touchStart" | "touchMove" | "touchEnd"} type
       * @param {number[][]} points
       */
      const touch = async (type, ...points) => {
        await fingers.send("Input.dispatchTouchEvent", { type, touchPoints: points.map(([x, y], id) => ({ x, y, id })) });
        await frames(page, 2);
      };
      await touch("touchStart", [95, 677]);
      await touch("touchEnd");
      await untilTitle(page, "paused");
      const shown = async () => (await orange(page, [0, 150, 390, 450])).length;
      await until("agents are drawn where a panel would be", async () => (await shown()) > 50);

      const before = await shown();
      await touch("touchStart", [45, 350], [345, 350]);
      for (const half of [130, 100, 70, 40]) await touch("touchMove", [195 - half, 350], [195 + half, 350]);
      await touch("touchEnd");
      await until("they are smaller", async () => (await shown()) < 0.5 * before);
    },
    { device: PHONE },
  ));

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
  await visit("", says("needs WebGPU"), { prepare: () => Reflect.deleteProperty(Navigator.prototype, "gpu") });
});
