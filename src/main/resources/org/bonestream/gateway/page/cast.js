import { Group } from "./three/three.js";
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
    const member = { colour, tag, figure: new Figure(colour), pacer: new Pacer() };
    byId("labels").append(tag);
    this.object.add(member.figure);
    this.members.set(name, member);
    this.#arrange();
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

  /** Each performer has an origin of their own unless a calibration gives them one, so all overlap. */
  #arrange() {
    const spacing = isPressed(byId("spread")) ? SPACING_METRES : 0;
    [...this.members.values()].forEach(({ figure }, at) => {
      figure.position.set(at % ROW_LENGTH, 0, -Math.floor(at / ROW_LENGTH)).multiplyScalar(spacing);
    });
    this.#changed = true;
  }
}
