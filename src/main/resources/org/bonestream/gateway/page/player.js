import { Group } from "./three/three.js";
import { load, playable } from "./clip-loaders.js";
import { byId, notify } from "./dom.js";
import { GUESSED_COLOR } from "./mannequin.js";
import { duration, suffix } from "./format.js";
import { BONE_COUNT, isGuessed } from "./pose.js";
import { dispose } from "./viewport.js";

const MAX_COLUMNS = 1024;
const TICK_SECONDS = [1, 10, 60, 600];
const MAX_TICKS = 60;
const FRAME_STEPS = { ArrowLeft: -1, ArrowRight: 1 };

/** Plays one take from its file, with the transport controls under the viewport. */
export class Player {
  object = new Group();
  take = null;
  #clip = null;
  #loading = new AbortController();
  #frame = 0;
  #shown = NaN;
  #playing = false;

  constructor() {
    byId("play").onclick = () => this.#play(!this.#playing);
    byId("scrub").oninput = ({ target }) => this.#seek(target.valueAsNumber);
    byId("source").onchange = ({ target }) => this.#load(target.value);
    addEventListener("keydown", (event) => this.#key(event));
  }

  get subjects() {
    return this.#clip ? [{ hips: this.#clip.hips() }] : [];
  }

  /** Returns whether the take has a file that can be played. */
  open(take) {
    const links = playable(take);
    if (links.length === 0) {
      notify("This take cannot be played here", ["It needs its jsonl, glb or bvh file."], true);
      return false;
    }
    this.take = take;
    byId("source").replaceChildren(...links.map((link) => new Option(suffix(link), link)));
    byId("scrub").max = take.frames.written - 1;
    const tickSeconds = TICK_SECONDS.find((tick) => take.duration_s / tick < MAX_TICKS) ?? 3600;
    byId("lanes").style.setProperty("--tick", `${(100 * tickSeconds) / take.duration_s}%`);
    this.#seek(0);
    this.#play(true);
    this.#load(links[0]);
    return true;
  }

  /** Returns whether anything moved. */
  advance(seconds) {
    const { fps, frames } = this.take;
    if (this.#playing && this.#clip) {
      this.#frame = (this.#frame + seconds * fps * Number(byId("speed").value)) % frames.written;
    }
    if (this.#frame === this.#shown) return false;
    this.#shown = this.#frame;
    this.#clip?.show(this.#frame);
    const whole = Math.floor(this.#frame);
    byId("scrub").value = whole;
    byId("lanes").style.setProperty("--played", `${(100 * whole) / (frames.written - 1 || 1)}%`);
    byId("time").textContent = duration(whole / fps);
    byId("frame").textContent = `${whole} / ${frames.written - 1}`;
    return true;
  }

  async #load(link) {
    this.#loading.abort();
    const { signal } = (this.#loading = new AbortController());
    this.#setClip(null);
    try {
      const clip = await load(link, this.take.fps, signal);
      if (!signal.aborted) this.#setClip(clip);
    } catch (error) {
      if (!signal.aborted) notify("This take cannot be played", [error.message], true);
    }
  }

  #setClip(clip) {
    if (this.#clip) dispose(this.#clip.object);
    if (clip) this.object.add(clip.object);
    this.#clip = clip;
    this.#shown = NaN;
    drawLanes(byId("lanes"), clip?.poses ?? []);
  }

  #play(playing) {
    this.#playing = playing;
    byId("play").textContent = playing ? "Pause" : "Play";
  }

  #seek(frame) {
    this.#play(false);
    this.#frame = Math.max(0, Math.min(frame, this.take.frames.written - 1));
  }

  #key(event) {
    const typing = event.target.matches("input:not(#scrub), select");
    if (!this.object.visible || typing || event.altKey || event.metaKey) return;
    if (event.key in FRAME_STEPS) {
      this.#seek(Math.floor(this.#frame) + FRAME_STEPS[event.key] * (event.shiftKey ? 10 : 1));
    } else if (event.key === " " && !event.target.matches("button:not(.take *), summary")) {
      this.#play(!this.#playing);
    } else {
      return;
    }
    event.preventDefault();
  }
}

/** One lane for each bone, marked where the bone was held or guessed. */
function drawLanes(canvas, poses) {
  Object.assign(canvas, { width: Math.min(poses.length, MAX_COLUMNS), height: BONE_COUNT });
  const context = canvas.getContext("2d");
  context.fillStyle = GUESSED_COLOR;
  context.globalAlpha = Math.max(0.05, (0.7 * canvas.width) / poses.length);
  poses.forEach((pose, frame) => {
    const column = Math.floor((frame * canvas.width) / poses.length);
    for (let bone = 0; bone < BONE_COUNT; bone++) {
      if (isGuessed(pose, bone)) context.fillRect(column, BONE_COUNT - 1 - bone, 1, 1);
    }
  });
}
