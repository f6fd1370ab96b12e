// Scripts that page.test.js runs in the page and in its worker: to watch WebGPU, and to make
// Chromium's behave like that of other browsers. Each is sent as text, so none may use another.

/**
 * Keeps in `gpuObjects` how many objects each method has created, how many of each label have not
 * been destroyed, and how many passes were timed. Staging buffers wait in a pool of bounded size,
 * and egui's own are not ours to destroy, so those do not count as alive.
 */
export function countObjects() {
  const counts = (globalThis.gpuObjects = { created: {}, alive: {}, timedPasses: 0 });
  const add = (table, key, change) => {
    table[key] = (table[key] ?? 0) + change;
    if (table[key] === 0) delete table[key];
  };
  const methods = Object.getOwnPropertyNames(GPUDevice.prototype);
  for (const method of methods.filter((name) => name.startsWith("create") && name !== "createCommandEncoder")) {
    const create = GPUDevice.prototype[method];
    GPUDevice.prototype[method] = function (descriptor) {
      const object = create.call(this, descriptor);
      const isStaging = method === "createBuffer" && descriptor.usage & globalThis.GPUBufferUsage.MAP_READ;
      add(counts.created, method, 1);
      if (object.destroy && !isStaging && !object.label.startsWith("egui")) {
        add(counts.alive, object.label, 1);
        const destroy = object.destroy.bind(object);
        object.destroy = () => (add(counts.alive, object.label, -1), destroy());
      }
      return object;
    };
  }
  const begin = GPUCommandEncoder.prototype.beginComputePass;
  GPUCommandEncoder.prototype.beginComputePass = function (descriptor) {
    counts.timedPasses += descriptor?.timestampWrites ? 1 : 0;
    return begin.call(this, descriptor);
  };
}

/** As Firefox does, reports finished work only when a timer of 100 ms next ticks. */
export function reportLate() {
  const nextTick = () => new Promise((wake) => setTimeout(wake, 101 - (performance.now() % 100)));
  for (const [prototype, method] of [[GPUQueue.prototype, "onSubmittedWorkDone"], [GPUBuffer.prototype, "mapAsync"]]) {
    const real = prototype[method];
    prototype[method] = function (...values) {
      return real.apply(this, values).then(nextTick);
    };
  }
}

/** As some Macs do, leaves every timestamp at zero. */
export function zeroTimestamps() {
  GPUCommandEncoder.prototype.resolveQuerySet = () => {};
}
