// Runs a benchmark away from the page, which so stays alive, and can end it at any moment.

import load, { runBenchmark } from "./throng.js";

/** @param {string} news */
const tell = (news) => postMessage(news);
// core/src/viewer/browser.rs calls it.
Object.assign(globalThis, { throngPage: { tell } });

addEventListener("message", ({ data: [task, state] }) =>
  load().then(
    () => runBenchmark(task, state),
    (error) => tell(JSON.stringify({ Ended: String(error) })),
  ),
);
