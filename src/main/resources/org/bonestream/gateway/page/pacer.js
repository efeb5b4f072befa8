import { between } from "./pose.js";

/** The delay that is aimed for, in seconds: enough to hide the network's jitter. */
const DELAY = 0.08;
const FASTEST = 3;
const LONGEST_BACKLOG = 6;
const MOST_POSES = 1000;

/** A longer step of a performer's clock, or one backwards, is a cut and not a movement. */
const LONGEST_STEP = 1;

/** Plays one performer's poses evenly, however they arrive, and catches up after a burst. */
export class Pacer {
  #queue = [];
  #lastUs = NaN;
  #head = 0;
  #end = 0;
  #fresh = false;

  add(timestampUs, pose) {
    const step = (timestampUs - this.#lastUs) / 1e6;
    this.#lastUs = timestampUs;
    this.#end += step > 0 && step <= LONGEST_STEP ? step : 0;
    if (this.#queue.push({ time: this.#end, pose }) > MOST_POSES) this.#queue.shift();
    this.#head = Math.max(this.#head, this.#end - LONGEST_BACKLOG, this.#queue[0].time);
    this.#fresh = true;
  }

  /** The pose after so many more seconds, or null if it is still the one given last. */
  advance(seconds) {
    if (!this.#fresh) return null;
    const speed = Math.min(FASTEST, 0.5 + (0.5 * (this.#end - this.#head)) / DELAY);
    this.#head = Math.min(this.#end, this.#head + speed * seconds);
    while (this.#queue[1]?.time <= this.#head) this.#queue.shift();
    const [from, to] = this.#queue;
    this.#fresh = to !== undefined;
    return to
      ? between(from.pose, to.pose, (this.#head - from.time) / (to.time - from.time))
      : from.pose;
  }
}
