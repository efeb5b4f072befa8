import { address, json } from "./api.js";
import { ACCELERATED } from "./viewport.js";

/** The library avoids the graphics card on iPhones and iPads, but cannot tell them in a worker. */
const IS_IOS = /iP(hone|ad|od)|Mac/.test(navigator.platform) && navigator.maxTouchPoints > 1;

/** Finds one person's landmarks in pictures, in a worker, with files that the gateway serves. */
export class Detector {
  /** It is called about 30 times a second, even in a hidden tab. */
  onTick = () => {};

  #worker = new Worker(new URL("./detector-worker.js", import.meta.url));
  #waiting = null;

  constructor() {
    this.#worker.onmessage = ({ data }) => {
      if (data.tick) this.onTick();
      else if (data.error) this.#waiting?.reject(new Error(data.error));
      else this.#waiting?.resolve(data);
    };
    this.#worker.onerror = ({ message }) =>
      this.#waiting?.reject(new Error(message ?? "its script could not be loaded"));
  }

  /** The first call on a machine makes the gateway fetch the models. */
  async load() {
    const { model } = await json("/detector");
    const { origin, pathname, search } = address("/detector/");
    const onCpu = !ACCELERATED || IS_IOS;
    await this.#call({ folder: origin + pathname, query: search, model, onCpu });
  }

  /**
   * Returns a frame message's `world` and `image`, and as `picture` the ImageBitmap, which moves to
   * the worker and back. Calls must not overlap, and their times must rise.
   */
  detect(picture, timeMs) {
    return this.#call({ picture, timeMs }, [picture]);
  }

  close() {
    this.#worker.terminate();
  }

  #call(message, transfer = []) {
    return new Promise((resolve, reject) => {
      this.#waiting = { resolve, reject };
      this.#worker.postMessage(message, transfer);
    });
  }
}
