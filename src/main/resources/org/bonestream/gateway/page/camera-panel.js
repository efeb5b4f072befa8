import { json, newestTakeMs, nextTake } from "./api.js";
import { Camera } from "./camera.js";
import { byId, isPressed, notify, press } from "./dom.js";
import { counted } from "./format.js";
import { drawLandmarks } from "./landmark-overlay.js";
import { TakeSender } from "./take-sender.js";

const NAME_STORAGE_KEY = "bonestream-performer";
const RATE_WINDOW_FRAMES = 20;

/** The camera's picture and its controls. A take runs from Record to Stop. */
export class CameraPanel {
  #listener;
  #camera = null;
  #recentUs = [];

  /** The take that is being recorded: its `sender`, and the time of the newest take before it. */
  #take = null;

  /** Those whose frames are not all in Kafka yet. */
  #senders = new Set();

  /** `listener` has `onRecord`, and `onTake` for the archived take. */
  constructor(listener) {
    this.#listener = listener;
    byId("performer-name").value = localStorage.getItem(NAME_STORAGE_KEY) ?? "me";
    byId("use-camera").onclick = () => this.#show(!isPressed(byId("use-camera")));
    byId("camera-device").onchange = ({ target }) => this.#open(target.value);
    byId("camera-retry").onclick = () => this.#open();
    byId("camera-controls").onsubmit = (event) => {
      event.preventDefault();
      if (this.#take) this.#stop();
      else this.#record();
    };
    addEventListener("beforeunload", (event) => this.#senders.size > 0 && event.preventDefault());
    addEventListener("pagehide", () => this.#senders.forEach((sender) => sender.abandon()));
  }

  #show(shown) {
    press(byId("use-camera"), shown);
    byId("camera").hidden = !shown;
    if (shown) this.#open();
    else this.#close();
  }

  async #open(deviceId) {
    this.#close();
    const camera = new Camera(byId("camera-video"), {
      onFrame: (frame, picture) => this.#receive(frame, picture),
      onFailure: (cause) => this.#fail(cause),
    });
    this.#camera = camera;
    try {
      say("Waiting for the camera…");
      const devices = await camera.open(deviceId);
      if (camera !== this.#camera) return;
      showDevices(devices);
      say("Loading the detector… The first time, the gateway fetches 53 MB of models.");
      await camera.startDetecting();
    } catch (error) {
      if (camera === this.#camera) this.#fail(error.message);
    }
  }

  #close() {
    this.#stop();
    this.#camera?.close();
    this.#camera = null;
    this.#recentUs = [];
    byId("camera-video").srcObject = null;
    byId("camera-landmarks").width = 0;
    byId("camera-problem").hidden = true;
    byId("record").disabled = true;
  }

  #fail(cause) {
    this.#close();
    say("");
    byId("camera-cause").textContent = cause;
    byId("camera-problem").hidden = false;
  }

  #receive(frame, picture) {
    drawLandmarks(byId("camera-landmarks"), picture, frame.image);
    byId("record").disabled = false;
    const sender = this.#take?.sender;
    sender?.add(frame);
    if (sender?.isFull) this.#stop();
    this.#recentUs = [...this.#recentUs.slice(1 - RATE_WINDOW_FRAMES), frame.timestamp_us];
    const fps = (1e6 * (this.#recentUs.length - 1)) / (frame.timestamp_us - this.#recentUs[0]);
    const parts = [
      sender ? `Recording, ${counted(sender.accepted, "frame")}` : "Not recording",
      fps > 0 && `${fps.toFixed(fps < 10 ? 1 : 0)} fps`,
      frame.image.length === 0 && "Nobody is in view",
      ...[...this.#senders].map(({ problem }) => problem),
    ];
    say(parts.filter(Boolean).join(" · "));
  }

  async #record() {
    const performer = byId("performer-name").value.trim().normalize("NFC");
    try {
      const [cameras, afterMs] = await Promise.all([json("/cameras"), newestTakeMs()]);
      if (this.#take || !this.#camera) return;
      const isLive = ({ state }) => state !== "ended" && state !== "silent";
      if (
        cameras.some((camera) => camera.performer === performer && isLive(camera)) ||
        [...this.#senders].some((sender) => sender.performer === performer)
      ) {
        throw new Error(`${performer} is being captured already. Give another name.`);
      }
      localStorage.setItem(NAME_STORAGE_KEY, performer);
      this.#take = { sender: new TakeSender(performer), afterMs };
      this.#senders.add(this.#take.sender);
      showRecording(true);
      this.#listener.onRecord();
    } catch (error) {
      notify("The take was not started", [error.message], true);
    }
  }

  async #stop() {
    if (!this.#take) return;
    const { sender, afterMs } = this.#take;
    this.#take = null;
    showRecording(false);
    notify(`${sender.performer}: ending the take…`, [sender.problem].filter(Boolean));
    await sender.end();
    this.#senders.delete(sender);
    try {
      if (sender.accepted === 0) throw new Error(sender.problem || "Nobody was in view.");
      const take = await nextTake(sender.performer, afterMs);
      notify(`${sender.performer}: recorded ${counted(sender.accepted, "frame")}`);
      if (!this.#take) this.#listener.onTake(take);
    } catch (error) {
      notify(`${sender.performer}: no take was made`, [error.message], true);
    }
  }
}

const say = (text) => (byId("camera-status").textContent = text);

function showRecording(recording) {
  byId("record").textContent = recording ? "Stop" : "Record";
  byId("camera").classList.toggle("recording", recording);
  byId("performer-name").disabled = byId("camera-device").disabled = recording;
}

function showDevices(devices) {
  const options = devices.map(
    ({ id, label, chosen }, index) => new Option(label || `Camera ${index + 1}`, id, false, chosen),
  );
  byId("camera-device").replaceChildren(...options);
  byId("camera-device").hidden = devices.length < 2;
}
