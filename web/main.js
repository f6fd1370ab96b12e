// The page round the viewer: the address, files, the clipboard, the benchmark's worker, and what to say when it fails.

import * as capture from "./capture.js";

const NO_WEBGPU = `throng simulates crowds on your graphics card, and needs WebGPU for that. This browser does not offer it here.

Use a current Chrome, Edge, Firefox or Safari with hardware acceleration on, and an address that begins with https:// or http://localhost. On Linux, WebGPU may have to be switched on in the browser's settings.`;
// The viewer's own limit. A larger file is refused before it is read.
const LARGEST_FILE = 64 * 2 ** 20;

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} text */
function explain(text) {
  element("text").textContent = text;
  element("message").hidden = false;
}

/** @type {string[] | undefined} */
let nextAddress;
/** @type {typeof import("./throng.js")} */
let viewer;
/** @type {Worker | undefined} */
let worker;
/** @type {Record<string, string | undefined>} */
let adapterInfo = {};

/** @param {File | undefined} file */
async function open(file) {
  if (file) {
    viewer.openFile(file.name, new Uint8Array(await file.slice(0, LARGEST_FILE + 1).arrayBuffer()));
  }
}

// core/src/viewer/browser.rs calls these.
const throngPage = {
  ...capture,

  /** @param {string[]} pairs Each key followed by its value. */
  setAddress(pairs) {
    // Browsers allow only so many changes of address a second, and a slider makes more.
    if (nextAddress === undefined) {
      setTimeout(() => {
        const words = nextAddress ?? [];
        const query = new URLSearchParams(words.flatMap((key, at) => (at % 2 ? [] : [[key, words[at + 1]]])));
        history.replaceState(null, "", `${location.pathname}${query.size ? "#" : ""}${query}`);
        nextAddress = undefined;
      }, 300);
    }
    nextAddress = pairs;
  },

  /** @param {string} title */
  setTitle(title) {
    document.title = title;
    element("message").hidden = true;
  },

  /** @param {string} text */
  copy(text) {
    // Some browsers allow it only within the click itself.
    navigator.clipboard.writeText(text).catch(() => prompt("Copy this:", text));
  },

  chooseFile() {
    const input = Object.assign(document.createElement("input"), { type: "file" });
    input.addEventListener("change", () => open(input.files?.[0]));
    input.click();
  },

  isNarrow: () => Math.min(innerWidth, innerHeight) < 480,

  adapterName() {
    const { description, vendor, architecture } = adapterInfo;
    return `${description || [vendor, architecture].join(" ").trim() || "an unnamed adapter"}, WebGPU`;
  },

  /**
   * @param {string} task
   * @param {Uint8Array} state It lies in the viewer's memory.
   */
  startBenchmark(task, state) {
    const own = (worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" }));
    own.onmessage = ({ data }) => own === worker && viewer.hear(data);
    own.onerror = ({ message }) => viewer.hear(JSON.stringify({ Ended: message ?? "the worker could not start" }));
    const copy = state.slice();
    own.postMessage([task, copy], [copy.buffer]);
  },

  stopBenchmark() {
    worker?.terminate();
    worker = undefined;
  },

  /** @param {string} message */
  fail(message) {
    explain(`${message}\n\nThe address holds your tuning, so loading the page again keeps it.`);
    element("again").hidden = false;
  },

  /** @param {string} scenario */
  offer(scenario) {
    element("again").onclick = () => {
      history.replaceState(null, "", `${location.pathname}#scenario=${scenario}`);
      location.reload();
      return false;
    };
    element("again").textContent = `Open ${scenario}`;
  },

  /** @param {string} message */
  refuseAddress(message) {
    explain(`This link cannot be opened.\n\n${message}`);
    element("again").hidden = false;
  },
};

async function main() {
  /** @typedef {{ requestAdapter(options: object): Promise<{ info?: typeof adapterInfo } | null> }} Gpu */
  const { gpu } = /** @type {{ gpu?: Gpu }} */ (/** @type {unknown} */ (navigator));
  const adapter = await gpu?.requestAdapter({ powerPreference: "high-performance" });
  if (!adapter) {
    explain(NO_WEBGPU);
    return;
  }
  adapterInfo = adapter.info ?? {};
  Object.assign(globalThis, { throngPage });
  viewer = await import("./throng.js");
  await viewer.default();

  addEventListener("hashchange", () => location.reload());
  // The canvas would cancel this key, and the browser would then send no `paste`.
  const leavePasteToBrowser = (/** @type {KeyboardEvent} */ event) => {
    if ((event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "v") event.stopPropagation();
  };
  addEventListener("keydown", leavePasteToBrowser, { capture: true });
  addEventListener("paste", (event) => viewer.paste(event.clipboardData?.getData("text/plain") ?? ""));
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    open(event.dataTransfer?.files[0]);
  });
  // The tuning is written after `#`, where its length is no server's concern; `?` is read too.
  // Some sites put their own `?key=value` at the very end, even after a `#`.
  const fragment = location.hash.slice(1).replace(/\?\w+=.*/, "");
  viewer.start([...new URLSearchParams(location.search)].flat(), [...new URLSearchParams(fragment)].flat());
}

main().catch((error) => explain(`throng could not start: ${error}`));
