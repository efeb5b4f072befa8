import { address, sleep } from "./api.js";

const RETRY_MS = 1000;

/** A body of so many frames is under the smallest limit that a gateway can have. */
const MAX_BODY_FRAMES = 150;

/** Five minutes at 30 fps. */
const MAX_WAITING_FRAMES = 9000;

/**
 * Sends one take to `/frames`. Frames stay here until Kafka has them, so an outage loses none, and
 * the job drops those that come twice.
 */
export class TakeSender {
  /** How many frames the gateway has accepted. */
  accepted = 0;

  /** Why the last request failed or had rejects; empty if it went well. */
  problem = "";

  #waiting = [];
  #sending = null;
  #ended = false;

  constructor(performer) {
    this.performer = performer;
  }

  get isFull() {
    return this.#waiting.length >= MAX_WAITING_FRAMES;
  }

  /** The take begins with the first frame in which somebody is seen. */
  add(frame) {
    if (frame.image.length === 0 && this.accepted === 0 && !this.#sending) return;
    this.#waiting.push(JSON.stringify({ performer: this.performer, ...frame }));
    this.#sending ??= this.#sendWaiting();
  }

  /** The end goes alone, since frames that were repeated after it would start another take. */
  async end() {
    await this.#sending;
    if (this.accepted > 0) await this.#post(this.#endMessage());
    this.#ended = true;
  }

  /** For a page that closes. While frames are on their way, the job's silence ends the take. */
  abandon() {
    if (this.accepted > 0 && !this.#sending && !this.#ended) {
      navigator.sendBeacon(address("/frames"), this.#endMessage());
    }
  }

  #endMessage() {
    return JSON.stringify({ performer: this.performer, end: true });
  }

  async #sendWaiting() {
    while (this.#waiting.length > 0) {
      const lines = this.#waiting.splice(0, MAX_BODY_FRAMES);
      this.accepted += await this.#post(lines.join("\n"));
    }
    this.#sending = null;
  }

  /** Tries until the gateway has judged the body, and returns how many messages it accepted. */
  async #post(body) {
    for (;;) {
      const reply = await fetch(address("/frames"), { method: "POST", body })
        .then((response) => response.json())
        .catch(() => ({ error: "the gateway does not answer" }));
      if (reply.rejects) {
        this.problem = reply.rejects.length > 0 ? `Rejected: ${reply.rejects[0].cause}` : "";
        return reply.accepted;
      }
      this.problem = `Frames are kept in this tab, as ${reply.error}`;
      await sleep(RETRY_MS);
    }
  }
}
