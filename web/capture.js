// Downloads: files, screenshots, and recordings of the frames that the viewer hands over.

const VIDEO_TYPES = ["video/webm;codecs=vp9", "video/webm", "video/mp4"];
// Crowds are all fine detail, and need more than a browser's default.
const BITS_A_PIXEL_A_SECOND = 12;

/** @type {{ canvas: HTMLCanvasElement, recorder: MediaRecorder, parts: Blob[] } | undefined} */
let film;

/**
 * @param {string} name
 * @param {Blob | Uint8Array<ArrayBuffer>} contents
 */
export function download(name, contents) {
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {Uint8Array} pixels Red, green, blue and alpha, in rows from the top.
 */
function paint(canvas, width, pixels) {
  const image = new ImageData(new Uint8ClampedArray(pixels), width);
  canvas.getContext("2d", { alpha: false })?.putImageData(image, 0, 0);
}

/**
 * @param {string} name
 * @param {number} width
 * @param {Uint8Array} pixels
 */
export function savePicture(name, width, pixels) {
  const canvas = Object.assign(document.createElement("canvas"), { width, height: pixels.length / 4 / width });
  paint(canvas, width, pixels);
  canvas.toBlob((png) => png && download(name, png));
}

/**
 * @param {number} width
 * @param {number} height
 * @returns {string | undefined} The ending of the file, if this browser can record.
 */
export function startFilm(width, height) {
  const mimeType = VIDEO_TYPES.find((type) => globalThis.MediaRecorder?.isTypeSupported(type));
  if (mimeType === undefined) return undefined;
  if (film?.recorder.state === "recording") film.recorder.stop();
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  // Firefox captures only a canvas that has a context.
  canvas.getContext("2d", { alpha: false });
  const videoBitsPerSecond = BITS_A_PIXEL_A_SECOND * width * height;
  const own = (film = { canvas, recorder: new MediaRecorder(canvas.captureStream(), { mimeType, videoBitsPerSecond }), parts: /** @type {Blob[]} */ ([]) });
  own.recorder.ondataavailable = ({ data }) => own.parts.push(data);
  own.recorder.start();
  return mimeType.split(/[/;]/)[1];
}

/**
 * @param {number} width
 * @param {Uint8Array} pixels
 */
export function addFrame(width, pixels) {
  if (film) paint(film.canvas, width, pixels);
}

/** @param {string} name */
export function finishFilm(name) {
  if (film) {
    const { recorder, parts } = film;
    recorder.onstop = () => download(name, new Blob(parts));
    recorder.stop();
    film = undefined;
  }
}
