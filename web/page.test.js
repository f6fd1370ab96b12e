// The built site in headless Chromium, served from a sub-path on loopback. scripts/test runs it.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import path from "node:path";
import { after, before, test } from "node:test";

import { chromium } from "playwright-core";
import { PNG } from "pngjs";

import { countObjects, reportLate, zeroTimestamps } from "./stand-ins.js";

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

/** Code that the benchmark's worker runs before its own. */
let workerPrelude = "";

const server = createServer(async (request, response) => {
  const { pathname } = new URL(request.url ?? "", "http://localhost");
  const name = path.basename(pathname.slice(SUB_PATH.length)) || "index.html";
  if (pathname.startsWith(SUB_PATH) && existsSync(path.join(SITE, name))) {
    response.writeHead(200, { "content-type": TYPES[path.extname(name)] });
    if (name === "worker.js") response.write(workerPrelude);
    response.end(await readFile(path.join(SITE, name)));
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
 * @param {(() => void)[]} [options.prepare] Run in the page and in its worker, before their own scripts.
 * @param {import("playwright-core").BrowserContextOptions} [options.device]
 */
async function visit(address, use, { prepare = [], device = DESKTOP } = {}) {
  const page = await browser.newPage(device);
  /** @type {string[]} */
  const errors = [];
  page.on("pageerror", (error) => errors.push(String(error)));
  page.on("console", (message) => {
    if (message.type() === "error" || /invalid|error/i.test(message.text())) errors.push(message.text());
  });
  workerPrelude = prepare.map((script) => `(${script})();\n`).join("");
  await page.addInitScript(workerPrelude);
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

/** @param {Page} page */
async function fingersOn(page) {
  const session = await page.context().newCDPSession(page);
  /**
   * @param {"touchStart" | "touchMove" | "touchEnd"} type
   * @param {number[][]} points
   */
  return async (type, ...points) => {
    await session.send("Input.dispatchTouchEvent", { type, touchPoints: points.map(([x, y], id) => ({ x, y, id })) });
    await frames(page, 2);
  };
}

/**
 * Starts the benchmark, and cancels it once it has come to some count.
 * @param {Page} page
 * @param {number} agents
 * @param {() => Promise<void>} [beforeCancelling]
 * @returns Its table, as it is copied.
 */
async function benchmarkUpTo(page, agents, beforeCancelling) {
  await page.locator("canvas").press("b");
  await click(page, 425, 62);
  await untilTitle(page, `timing ${agents}`);
  await beforeCancelling?.();
  await click(page, 425, 62);
  await until("it is cancelled", async () => !(await page.title()).includes("timing"));
  await click(page, 520, 62);
  let table = "";
  await until("it is copied", async () => (table = await page.evaluate(() => navigator.clipboard.readText())) !== "");
  return table;
}

/**
 * What `countObjects` has counted.
 * @param {Page | import("playwright-core").Worker} scope
 */
const objectsOf = (scope) => scope.evaluate(() => globalThis.gpuObjects);

/**
 * @param {Page} page
 * @param {string} name
 * @param {string} text
 */
const drop = (page, name, text) =>
  page.evaluate(
    ([name, text]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], name));
      dispatchEvent(new DragEvent("drop", { dataTransfer }));
    },
    [name, text],
  );

test("agents move, and the scenario and a parameter can be changed", () =>
  visit("#scenario=crossing&agents=300", async (page) => {
    await untilTitle(page, "crossing, biocrowds, 300 agents");
    let first = NaN;
    await until("agents are drawn", async () => (first = await orangeX(page)) > 0);
    await until("the eastward crowd has moved east", async () => (await orangeX(page)) > first + 8);

    await click(page, 190, 46);
    await click(page, 180, 72);
    await untilTitle(page, "lines, biocrowds, 240 agents");
    await click(page, ...FIRST_SLIDER_RIGHT, 2);
    await until("the address holds the change", () => /#scenario=lines&biocrowds\.radius=[12]\.\d+$/.test(page.url()));
  }));

test("code is edited, broken and mended while the run goes on, and the link carries it", async () => {
  const scene = [340, 110, 220, 400];
  const green = (/** @type {Page} */ page) => pixelsOf(page, scene, (r, g, b) => g > 130 && Math.max(r, b) < 50);
  const magenta = (/** @type {Page} */ page) => pixelsOf(page, scene, (r, g, b) => g < 50 && Math.min(r, b) > 130);
  const error = (/** @type {Page} */ page) => pixelsOf(page, [600, 40, 300, 120], (...rgb) => rgb.join() === "58,24,22");
  const code = (/** @type {string} */ value) => `fn colour(agent: Agent) -> vec3f {\n    return ${value};\n}`;
  let link = "";
  await visit("#scenario=crossing&agents=200", async (page) => {
    await untilTitle(page, "crossing");
    await page.locator("canvas").press("w");
    await click(page, 750, 300);
    const paste = async (/** @type {string} */ text) => {
      await page.evaluate((text) => navigator.clipboard.writeText(text), text);
      await page.keyboard.press("Control+a");
      await frames(page, 2);
      await page.keyboard.press("Control+v");
    };
    await paste(code("vec3f(0.0, 1.0, 0.0)"));
    await until("the pasted code runs", async () => (await green(page)).length > 20);
    // The second is an error only to the browser's own compiler.
    for (const broken of ["oops", "vec3f(clamp(agent.time, 2.0, 1.0) / f32(agent.id / 0u + (agent.id << 40u)))"]) {
      await paste(code(broken));
      await until("the error shows", async () => (await error(page)).length > 200);
      assert.ok((await green(page)).length > 20);
      await paste(code("vec3f(0.0, 1.0, 0.0)"));
      await until("the error has gone", async () => (await error(page)).length === 0);
    }
    await page.keyboard.press("Control+a");
    await page.keyboard.type("fn colour(a: Agent) -> vec3f { return vec3f(1, 0, 1); }");
    await until("the typed code runs", async () => (await magenta(page)).length > 20);
    await until("the address holds it", () => page.url().includes("vec3f") && page.url().includes("a%3A"));
    link = new URL(page.url()).hash;
  });
  await visit(link, async (page) => {
    await until("the link's code runs", async () => (await pixelsOf(page, [340, 110, 560, 370], (r, g, b) => g < 50 && Math.min(r, b) > 130)).length > 20);
  });
});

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
    await until("the address holds the change", () => page.url().includes("biocrowds.time_gap"));
    assert.ok((await timeOf(page)) < 0.4 * end);
    const isPinned = (/** @type {number[]} */ ...colour) => colour.join() === "86,180,233";
    await until("the pinned curve shows", async () => (await pixelsOf(page, [340, 380, 180, 130], isPinned)).length > 30);
    await pauseAfter(page, 0.5 * end);
  }));

test("a screenshot and a recording are downloaded, and the scene on the screen is timed", () =>
  visit("#scenario=lines&agents=40", async (page) => {
    await untilTitle(page, "lines");
    const downloaded = async (/** @type {string} */ key) => {
      const [download] = await Promise.all([page.waitForEvent("download"), page.locator("canvas").press(key)]);
      return /** @type {const} */ ([download.suggestedFilename(), await readFile(await download.path())]);
    };
    const [name, png] = await downloaded("i");
    assert.deepEqual([name, png.toString("latin1", 1, 4), png.length > 3000], ["lines.png", "PNG", true]);
    await page.keyboard.press("Shift+I");
    await untilTitle(page, "recording");
    await frames(page, 20);
    const [filmName, film] = await downloaded("Shift+I");
    assert.deepEqual([filmName, film.readUInt32BE(0), film.length > 3000], ["lines.webm", 0x1a45dfa3, true]);

    await page.keyboard.press("b");
    await click(page, 565, 88);
    await click(page, 425, 62);
    await untilTitle(page, "timing 40");
    await until("it has ended", async () => !(await page.title()).includes("timing"));
    await click(page, 520, 62);
    await until("it is copied", async () => (await page.evaluate(() => navigator.clipboard.readText())).includes("| 40 | "));
  }));

test("the benchmark runs beside a live page, is cancelled, and copies its table", () =>
  visit("#scenario=lines", async (page) => {
    await untilTitle(page, "lines");
    const table = await benchmarkUpTo(page, 10000);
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
      const touch = await fingersOn(page);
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

test("on a phone a scroll from a slider changes nothing, and a slide along it does", () =>
  visit(
    "#lines",
    async (page) => {
      await untilTitle(page, "lines");
      const touch = await fingersOn(page);
      const swipe = async (/** @type {number[][]} */ ...points) => {
        for (const [index, point] of points.entries()) await touch(index ? "touchMove" : "touchStart", point);
        await touch("touchEnd");
        await frames(page, 4);
      };
      await swipe([35, 677]);
      // The finger rests before it lifts, so that the panel does not coast on.
      await swipe([190, 561], [191, 541], ...Array.from({ length: 8 }, (_, k) => [193 + (k % 2), 501]));
      await swipe([190, 501], [170, 502], [125, 503]);
      await until("the address holds a change", () => page.url().includes("&"));
      assert.match(page.url(), /#scenario=lines&biocrowds\.radius=0\.\d+$/);
    },
    { device: PHONE },
  ));

test("a dropped map opens, and so does the scenario that is saved from it, on a fresh page", async () => {
  let saved = "";
  await visit("#lines", async (page) => {
    await untilTitle(page, "lines");
    await drop(page, "yard.wkt", "POLYGON ((0 0, 30 0, 30 20, 0 20, 0 0), (9 5, 20 5, 20 15, 9 5))");
    await untilTitle(page, "yard.wkt, biocrowds");
    const download = page.waitForEvent("download", { timeout: 180_000 });
    await page.locator("canvas").press("Control+s");
    saved = await readFile(await (await download).path(), "utf8");
  });
  await visit("#lines", async (page) => {
    await untilTitle(page, "lines");
    await drop(page, "tuned.toml", saved);
    await untilTitle(page, "tuned.toml, biocrowds");
  });
});

test("steady play creates no GPU objects, and what is replaced is destroyed", () =>
  visit(
    "#bottleneck&agents=100&pace=0.3",
    async (page) => {
      await untilTitle(page, "bottleneck");
      // Pinning brings up the plots, which ask the GPU for the most.
      await pauseAfter(page, 2);
      await page.keyboard.press("p");
      await pauseAfter(page, 7);
      // The pool of staging buffers grows whenever more readbacks overlap than ever before, which a slow
      // frame can cause at any time. An object that each frame or sample creates shows in every period.
      let [before, steady] = [undefined, await objectsOf(page)];
      for (let period = 0; period < 3 && steady.created.createBuffer !== before?.created.createBuffer; period++) {
        before = steady;
        await pauseAfter(page, (await timeOf(page)) + 6);
        steady = await objectsOf(page);
        assert.deepEqual(steady.alive, before.alive);
      }
      assert.deepEqual(steady.created, before.created);
      assert.ok(steady.timedPasses > before.timedPasses && steady.created.createQuerySet <= 2);

      const afterChanges = async () => {
        for (const width of [1000, 800, DESKTOP.viewport.width]) {
          await page.setViewportSize({ ...DESKTOP.viewport, width });
          await frames(page, 5);
        }
        for (const [key, name] of Object.entries({ PageDown: "counterflow", PageUp: "bottleneck" })) {
          await page.keyboard.press(key);
          await untilTitle(page, name);
          await frames(page, 10);
        }
        return objectsOf(page);
      };
      const [first, second] = [await afterChanges(), await afterChanges()];
      assert.ok(second.created.createTexture > first.created.createTexture + 10);
      assert.deepEqual(second.alive, first.alive);
    },
    { prepare: [countObjects] },
  ));

test("the benchmark destroys each row's objects, and is true in a browser that reports every 100 ms", () =>
  visit(
    "#lines",
    async (page) => {
      await untilTitle(page, "lines");
      const table = await benchmarkUpTo(page, 100000, async () => {
        // Two rows are done. Their crowds are gone, and at most the third has been made.
        const { alive, created } = await objectsOf(page.workers()[0]);
        assert.ok(created.createTexture > 20 && (alive.POSITIONS ?? 0) <= 1 && !alive.frame, JSON.stringify(alive));
      });
      // A figure that was only the timer's would be a multiple of 100 ms, and the same for both counts.
      const [few, many] = ["1,000", "10,000"].map((count) => Number(table.match(`\\| ${count} \\| ([\\d.]+)`)?.[1]));
      assert.ok(few > 0 && few < 0.5 * many && few < 50, table);
    },
    { prepare: [countObjects, reportLate] },
  ));

test("timestamps that are all zero are given up, and the run goes on", () =>
  visit(
    "#lines&agents=40&pace=0.3",
    async (page) => {
      await untilTitle(page, "lines");
      await pauseAfter(page, 2);
      const before = (await objectsOf(page)).timedPasses;
      await pauseAfter(page, (await timeOf(page)) + 2);
      assert.ok(before > 0 && (await objectsOf(page)).timedPasses === before);
    },
    { prepare: [countObjects, zeroTimestamps] },
  ));

test("a link opens whatever other sites add to it, and keeps its effects", async () => {
  await visit("?utm_source=x&fbclid=y#path&agents=20&effects=sky?utm_medium=z", async (page) => {
    await untilTitle(page, "path, steering, 20 agents");
    await until("the address is rewritten", () => page.url().endsWith("/#scenario=path&agents=20&effects=sky"));
    await page.locator("canvas").press("e");
    await until("the address holds the change", () => page.url().endsWith("&effects=none"));
  });
  await visit("?utm_source=x", (page) => untilTitle(page, "agents"));
});

/** @param {string} words */
const says = (words) => (/** @type {Page} */ page) =>
  until(`the page says ${words}`, async () => (await page.locator("#text").innerText()).includes(words));

test("a wrong link gets a short explanation, and a button that is on the screen and works", async () => {
  const viewport = { width: 640, height: 200 };
  for (const [address, words] of [["#lnies", "Did you mean `lines`?"], ["#lines&biocrowds.radus=1", "did you mean `radius`?"]]) {
    await visit(
      address,
      async (page) => {
        await says(words)(page);
        const [text, button] = [await page.locator("#text").innerText(), page.getByText("Open lines")];
        const { y, height } = await button.boundingBox();
        assert.ok(text.length < 200 && y >= 0 && y + height <= viewport.height, text);
        await Promise.all([page.waitForEvent("load"), button.click()]);
        await untilTitle(page, "lines, biocrowds");
      },
      { device: { viewport } },
    );
  }
});

test("a browser without WebGPU gets an explanation", () =>
  visit("", says("needs WebGPU"), { prepare: [() => Reflect.deleteProperty(Navigator.prototype, "gpu")] }));
