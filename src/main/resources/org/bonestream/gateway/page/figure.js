import * as THREE from "./three/three.js";
import { mannequin, restPosition } from "./mannequin.js";
import { ROTATIONS, isGuessed } from "./pose.js";
import skeleton from "./skeleton.js";

/** No performer's colour is near this one. */
export const GUESSED = "#ffa32e";

export const TAKE_COLOUR = "#c4cfdd";

const SHAPE = mannequin();
const FEET = ["leftFoot", "rightFoot"].map((name) => skeleton.names.indexOf(name));

// As in gateway.BodySize, which gives the reasons.
const STANDING_METRES = 0.8;
const MOST_SURPRISE = 0.03;
const POSES_AVERAGED = 100;
const [SMALLEST, LARGEST] = [0.4, 1.4];

/** A body that takes a pose, and shows which of its bones were held or guessed. */
export class Figure extends THREE.SkinnedMesh {
  #colour;
  #marks = "";
  #posesMeasured = 0;

  constructor(colour) {
    super(SHAPE.clone(), new THREE.MeshPhongMaterial({ vertexColors: true }));
    this.#colour = new THREE.Color(colour);
    this.castShadow = true;
    // Its bounds are those of the rest pose, which it may have walked far away from.
    this.frustumCulled = false;
    const bones = skeleton.names.map(() => new THREE.Bone());
    skeleton.parents.forEach((parent, bone) => {
      bones[bone].position.copy(restPosition(bone));
      if (parent >= 0) bones[bone].position.sub(restPosition(parent));
      (bones[parent] ?? this).add(bones[bone]);
    });
    this.bind(new THREE.Skeleton(bones));
  }

  /** In the scene. */
  get hips() {
    return this.skeleton.bones[0].getWorldPosition(new THREE.Vector3());
  }

  /** Brings the figure nearer to the performer's size, at which its feet meet the floor. */
  measure(pose) {
    const { bones } = this.skeleton;
    this.#turn(pose);
    const size = this.scale.y;
    const ankles = FEET.map((foot) => bones[foot].getWorldPosition(new THREE.Vector3()).y);
    const legs = (this.hips.y - Math.min(...ankles)) / size + restPosition(FEET[0]).y;
    const seen = pose[1] / legs;
    if (legs > STANDING_METRES && seen > SMALLEST && seen < LARGEST) {
      const count = Math.min(++this.#posesMeasured, POSES_AVERAGED);
      const surprise = THREE.MathUtils.clamp(seen - size, -MOST_SURPRISE, MOST_SURPRISE);
      this.scale.setScalar(count === 1 ? seen : size + surprise / count);
    }
  }

  show(pose) {
    const { bones } = this.skeleton;
    this.#turn(pose);
    bones[0].position.fromArray(pose).divide(this.scale);
    const guessed = bones.map((_, bone) => isGuessed(pose, bone));
    if (guessed.join() !== this.#marks) {
      this.#marks = guessed.join();
      this.#paint(guessed);
    }
  }

  #turn(pose) {
    this.skeleton.bones.forEach((bone, at) => bone.quaternion.fromArray(pose, ROTATIONS + 4 * at));
  }

  #paint(guessed) {
    const { color, shade, skinIndex } = this.geometry.attributes;
    const mark = new THREE.Color(GUESSED);
    for (let vertex = 0; vertex < color.count; vertex++) {
      const { r, g, b } = guessed[skinIndex.getX(vertex)] ? mark : this.#colour;
      const light = shade.getX(vertex);
      color.setXYZ(vertex, r * light, g * light, b * light);
    }
    color.needsUpdate = true;
  }
}
