import { Group, Vector3 } from "./three/three.js";
import { byId, element, isPressed, press } from "./dom.js";
import { Mannequin } from "./mannequin.js";
import { JitterBuffer } from "./jitter-buffer.js";
import { packPose } from "./pose.js";
import { dispose } from "./viewport.js";

const COLORS = ["#5cc8ff", "#b79cff", "#5fdcb0", "#ff9ccb", "#8fa8ff", "#b5e08a"];
const MAX_PERFORMERS = 48;
const ROW_LENGTH = 6;
const SPACING_METERS = 1.7;

/** A silent performer is removed after this long, which is the job's default timeout. */
const SILENCE_TIMEOUT_MS = 30_000;

/** Shows a mannequin for each performer whose live poses arrive. */
export class LivePerformers {
  object = new Group();

  /** Each performer's state by name, in order of arrival. */
  performers = new Map();

  #changed = false;

  constructor() {
    byId("spread").onclick = ({ target }) => {
      press(target, !isPressed(target));
      this.#arrange();
    };
    setInterval(() => this.#removeSilent(), 1000);
  }

  receive(message) {
    const pose = packPose(message);
    const performer =
      pose && (this.performers.get(message.performer) ?? this.#add(message.performer));
    if (!performer) return;
    if (message.take !== performer.take) {
      performer.start.set(pose[0], 0, pose[2]);
      this.#arrange();
    }
    performer.buffer.add(message.timestamp_us, pose);
    Object.assign(performer, { pose, take: message.take, lastPoseMs: performance.now() });
  }

  /** Returns whether anything moved. */
  advance(seconds) {
    let moved = this.#changed;
    this.#changed = false;
    for (const { buffer, mannequin } of this.performers.values()) {
      const pose = buffer.advance(seconds);
      if (!pose) continue;
      mannequin.updateScale(pose);
      mannequin.show(pose);
      moved = true;
    }
    return moved;
  }

  get subjects() {
    return [...this.performers.values()].map(({ mannequin, tag }) => ({
      hips: mannequin.hips,
      tag,
    }));
  }

  #add(name) {
    if (this.performers.size === MAX_PERFORMERS) return null;
    const taken = [...this.performers.values()].map(({ color }) => color);
    const color =
      COLORS.find((free) => !taken.includes(free)) ?? COLORS[taken.length % COLORS.length];
    const tag = element("span", "tag", String(name));
    tag.style.setProperty("--color", color);
    const performer = {
      color,
      tag,
      mannequin: new Mannequin(color),
      buffer: new JitterBuffer(),
      start: new Vector3(),
    };
    byId("labels").append(tag);
    this.object.add(performer.mannequin);
    this.performers.set(name, performer);
    return performer;
  }

  #removeSilent() {
    for (const [name, { mannequin, tag, lastPoseMs }] of this.performers) {
      if (performance.now() - lastPoseMs > SILENCE_TIMEOUT_MS) {
        dispose(mannequin);
        tag.remove();
        this.performers.delete(name);
        this.#arrange();
      }
    }
  }

  /**
   * With Spread on, each take starts at its own grid position. Without camera calibration, all
   * takes would otherwise start at the origin.
   */
  #arrange() {
    const spread = isPressed(byId("spread"));
    [...this.performers.values()].forEach(({ mannequin, start }, index) => {
      const gridPosition = new Vector3(index % ROW_LENGTH, 0, -Math.floor(index / ROW_LENGTH));
      mannequin.position.copy(
        spread ? gridPosition.multiplyScalar(SPACING_METERS).sub(start) : new Vector3(),
      );
    });
    this.#changed = true;
  }
}
