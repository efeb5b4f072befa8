import { Detector } from "./detector.js";

const CAUSES = {
  NotFoundError: "No camera was found. Connect one, and try again.",
  OverconstrainedError: "That camera is no longer connected.",
  NotAllowedError:
    "This page may not use the camera. Allow it in the browser's settings for this site, and try again.",
  NotReadableError: "The camera cannot be started. Another program may be using it.",
};
const INSECURE =
  "Browsers offer a camera only to a secure page. Open this one as localhost, or through HTTPS.";

/** One camera, shown in a video element, and the landmarks in its pictures. */
export class Camera {
  #video;
  #listener;
  #stream = null;
  #detector = null;
  #closed = false;
  #busy = false;
  #newest = null;
  #lastMs = 0;

  /**
   * `listener` has `onFailure`, and `onFrame` for a frame message without its performer, and its
   * picture.
   */
  constructor(video, listener) {
    this.#video = video;
    this.#listener = listener;
  }

  /** Opens the device, or the browser's choice. Returns all cameras, with this one `chosen`. */
  async open(deviceId) {
    if (!isSecureContext) throw new Error(INSECURE);
    const video = { width: 1280, height: 720, frameRate: 30 };
    if (deviceId) video.deviceId = { exact: deviceId };
    this.#stream = await navigator.mediaDevices.getUserMedia({ video }).catch((error) => {
      throw new Error(CAUSES[error.name] ?? `The camera cannot be opened: ${error.message}`);
    });
    if (this.#closed) {
      this.close();
      return [];
    }
    const [track] = this.#stream.getVideoTracks();
    track.onended = () => this.#fail("The camera was disconnected.");
    this.#video.srcObject = this.#stream;
    await this.#video.play();
    return (await navigator.mediaDevices.enumerateDevices())
      .filter(({ kind }) => kind === "videoinput")
      .map(({ deviceId: id, label }) => ({
        id,
        label,
        chosen: id === track.getSettings().deviceId,
      }));
  }

  async startDetecting() {
    this.#detector = new Detector();
    await this.#detector.load().catch((error) => {
      throw new Error(`The detector cannot be loaded: ${error.message}`);
    });
    const onPicture = (nowMs, { captureTime }) => {
      if (this.#closed) return;
      this.#video.requestVideoFrameCallback(onPicture);
      this.#offer(captureTime ?? nowMs);
    };
    this.#video.requestVideoFrameCallback(onPicture);
    this.#detector.onTick = () => document.hidden && this.#offer(performance.now());
  }

  close() {
    this.#closed = true;
    this.#stream?.getTracks().forEach((track) => track.stop());
    this.#detector?.close();
  }

  /** Only the newest picture waits for the detector, which thus skips and never falls behind. */
  async #offer(timeMs) {
    const picture = await createImageBitmap(this.#video).catch(() => null);
    if (!picture || timeMs <= this.#lastMs) return picture?.close();
    this.#lastMs = timeMs;
    this.#newest?.picture.close();
    this.#newest = { picture, timeMs };
    if (this.#busy) return;
    this.#busy = true;
    try {
      while (this.#newest) await this.#detectNewest();
      this.#busy = false;
    } catch (error) {
      this.#fail(`The detector has failed: ${error.message}`);
    }
  }

  async #detectNewest() {
    const { picture, timeMs } = this.#newest;
    this.#newest = null;
    const { world, image, picture: shown } = await this.#detector.detect(picture, timeMs);
    const timestamp_us = Math.round(1000 * (performance.timeOrigin + timeMs));
    const image_size = [shown.width, shown.height];
    this.#listener.onFrame({ timestamp_us, image_size, world, image }, shown);
    shown.close();
  }

  #fail(cause) {
    if (!this.#closed) this.#listener.onFailure(cause);
  }
}
