// The page round the viewer: the address, dropped files, downloads, and what to say when it fails.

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

// src/viewer/browser.rs calls these.
const throngPage = {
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

  /**
   * @param {string} name
   * @param {string} text
   */
  download(name, text) {
    const href = URL.createObjectURL(new Blob([text], { type: "application/toml" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 10_000);
  },

  /** @param {string} message */
  fail(message) {
    explain(`${message}\n\nThe address holds your tuning, so loading the page again keeps it.`);
    element("again").hidden = false;
  },
};

async function main() {
  const { gpu } = /** @type {{ gpu?: { requestAdapter(): Promise<object | null> } }} */ (navigator);
  if (!(await gpu?.requestAdapter())) {
    explain(NO_WEBGPU);
    return;
  }
  Object.assign(globalThis, { throngPage });
  const viewer = await import("./throng.js");
  await viewer.default();

  addEventListener("hashchange", () => location.reload());
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", async (event) => {
    event.preventDefault();
    const file = event.dataTransfer?.files[0];
    if (file) {
      viewer.openFile(file.name, new Uint8Array(await file.slice(0, LARGEST_FILE + 1).arrayBuffer()));
    }
  });
  // The tuning is written after `#`, where its length is no server's concern; `?` is read too.
  viewer.start([...new URLSearchParams(location.hash.slice(1) || location.search)].flat());
}

main().catch((error) => explain(`throng could not start: ${error}`));
