import { interpolate } from "./pose.js";

/** The delay that playback aims for, which is enough to hide the network's jitter. */
const TARGET_DELAY_SECONDS = 0.08;
const MAX_SPEED = 3;
const MAX_BACKLOG_SECONDS = 6;
const MAX_POSES = 1000;

/** A longer step of a performer's clock, or a step backwards, is a cut and is not interpolated. */
const MAX_STEP_SECONDS = 1;

/**
 * An adaptive jitter buffer. It plays one performer's poses at an even pace however they arrive,
 * and speeds up to catch up after a burst.
 */
export class JitterBuffer {
  #queue = [];
  #lastUs = NaN;
  #playhead = 0;
  #end = 0;
  #pending = false;

  add(timestampUs, pose) {
    const step = (timestampUs - this.#lastUs) / 1e6;
    this.#lastUs = timestampUs;
    this.#end += step > 0 && step <= MAX_STEP_SECONDS ? step : 0;
    if (this.#queue.push({ time: this.#end, pose }) > MAX_POSES) this.#queue.shift();
    this.#playhead = Math.max(this.#playhead, this.#end - MAX_BACKLOG_SECONDS, this.#queue[0].time);
    this.#pending = true;
  }

  /** Advances playback by `seconds`. Returns the pose, or null if it has not changed. */
  advance(seconds) {
    if (!this.#pending) return null;
    const speed = Math.min(
      MAX_SPEED,
      0.5 + (0.5 * (this.#end - this.#playhead)) / TARGET_DELAY_SECONDS,
    );
    this.#playhead = Math.min(this.#end, this.#playhead + speed * seconds);
    while (this.#queue[1]?.time <= this.#playhead) this.#queue.shift();
    const [from, to] = this.#queue;
    this.#pending = to !== undefined;
    return to
      ? interpolate(from.pose, to.pose, (this.#playhead - from.time) / (to.time - from.time))
      : from.pose;
  }
}
