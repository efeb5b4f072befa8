import { Group, Vector3 } from "./three/three.js";
import { byId, element, isPressed, press } from "./dom.js";
import { Figure } from "./figure.js";
import { Pacer } from "./pacer.js";
import { packed } from "./pose.js";
import { discard } from "./stage.js";

const COLOURS = ["#5cc8ff", "#b79cff", "#5fdcb0", "#ff9ccb", "#8fa8ff", "#b5e08a"];
const MOST_FIGURES = 48;
const ROW_LENGTH = 6;
const SPACING_METRES = 1.7;

/** As long as the job waits for a silent performer, by default. */
const LEAVE_MS = 30_000;

/** Everyone who is live. */
export class Cast {
  object = new Group();

  /** By name, in the order they came. */
  members = new Map();

  #changed = false;

  constructor() {
    byId("spread").onclick = ({ target }) => {
      press(target, !isPressed(target));
      this.#arrange();
    };
    setInterval(() => this.#dismissSilent(), 1000);
  }

  receive(message) {
    const pose = packed(message);
    const member = pose && (this.members.get(message.performer) ?? this.#admit(message.performer));
    if (!member) return;
    if (message.take !== member.take) {
      member.start.set(pose[0], 0, pose[2]);
      this.#arrange();
    }
    member.pacer.add(message.timestamp_us, pose);
    Object.assign(member, { pose, take: message.take, heardMs: performance.now() });
  }

  /** Returns whether anything moved. */
  advance(seconds) {
    let moved = this.#changed;
    this.#changed = false;
    for (const { pacer, figure } of this.members.values()) {
      const pose = pacer.advance(seconds);
      if (!pose) continue;
      figure.measure(pose);
      figure.show(pose);
      moved = true;
    }
    return moved;
  }

  get subjects() {
    return [...this.members.values()].map(({ figure, tag }) => ({ hips: figure.hips, tag }));
  }

  #admit(name) {
    if (this.members.size === MOST_FIGURES) return null;
    const taken = [...this.members.values()].map(({ colour }) => colour);
    const colour =
      COLOURS.find((free) => !taken.includes(free)) ?? COLOURS[taken.length % COLOURS.length];
    const tag = element("span", "tag", String(name));
    tag.style.setProperty("--colour", colour);
    const member = {
      colour,
      tag,
      figure: new Figure(colour),
      pacer: new Pacer(),
      start: new Vector3(),
    };
    byId("labels").append(tag);
    this.object.add(member.figure);
    this.members.set(name, member);
    return member;
  }

  #dismissSilent() {
    for (const [name, { figure, tag, heardMs }] of this.members) {
      if (performance.now() - heardMs > LEAVE_MS) {
        discard(figure);
        tag.remove();
        this.members.delete(name);
        this.#arrange();
      }
    }
  }

  /** Spread, each take starts on its own spot: unless calibrated, all would start on the same. */
  #arrange() {
    const spread = isPressed(byId("spread"));
    [...this.members.values()].forEach(({ figure, start }, at) => {
      const spot = new Vector3(at % ROW_LENGTH, 0, -Math.floor(at / ROW_LENGTH));
      figure.position.copy(spread ? spot.multiplyScalar(SPACING_METRES).sub(start) : new Vector3());
    });
    this.#changed = true;
  }
}
