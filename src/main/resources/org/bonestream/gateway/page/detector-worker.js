// Runs Google's MediaPipe Holistic off the page's thread. detector.js is its other half.

/** A worker's timers keep their pace in a hidden tab, where the page gets no video callbacks. */
const TICK_MS = 33;

const MODEL_COMPLEXITY = { lite: 0, full: 1, heavy: 2 };

// The library's own path for workers never sets up its WebGL context, so it is given the little
// that it needs of a page: a canvas, and script elements.
self.window = self;
self.document = {
  createElement: (tag) => (tag === "canvas" ? new OffscreenCanvas(1, 1) : scriptElement()),
  body: { appendChild: (script) => script.run() },
};
self.alert = () => {
  throw new Error("this browser has no WebGL in workers");
};

function scriptElement() {
  const parts = {};
  const set = (name, value) => (parts[name] = value);
  const run = () => {
    self.importScripts(parts.src);
    parts.load();
  };
  return { setAttribute: set, addEventListener: set, run };
}

let holistic;
let results;

async function load({ folder, query, model, onCpu }) {
  const locateFile = (file) => folder + file + query;
  self.importScripts(locateFile("holistic.js"));
  holistic = new self.Holistic({ locateFile });
  // The job filters landmarks itself, as it does those of videos.
  holistic.setOptions({
    modelComplexity: MODEL_COMPLEXITY[model],
    smoothLandmarks: false,
    useCpuInference: onCpu,
  });
  holistic.onResults((found) => (results = found));
  await holistic.initialize();
  setInterval(() => postMessage({ tick: true }), TICK_MS);
  return {};
}

// `h` and `za` are minified names, which the files' SHA-256 pins. The public `send` takes no time,
// and the world landmarks have no public name.
async function detect({ picture, timeMs }) {
  results = {};
  await holistic.h.send({ image: picture }, timeMs);
  results.image?.close();
  return { world: rows(results.za), image: rows(results.poseLandmarks), picture };
}

const rows = (points = []) => points.map(({ x, y, z, visibility }) => [x, y, z, visibility]);

const fail = (error) => postMessage({ error: String(error?.message ?? error) });
const reply = (message) => postMessage(message, message.picture ? [message.picture] : []);
self.onmessage = ({ data }) => (data.picture ? detect(data) : load(data)).then(reply).catch(fail);
self.onunhandledrejection = ({ reason }) => fail(reason);
