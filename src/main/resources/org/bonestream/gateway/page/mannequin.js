import * as THREE from "./three/three.js";
import { mannequinGeometry, restPosition } from "./mannequin-geometry.js";
import { ROTATIONS_OFFSET, isGuessed } from "./pose.js";
import skeleton from "./skeleton.js";

/** Marks a bone that was held or guessed. No performer's colour is near this one. */
export const GUESSED_COLOR = "#ffa32e";

export const TAKE_COLOR = "#c4cfdd";

const GEOMETRY = mannequinGeometry();
const FEET = ["leftFoot", "rightFoot"].map((name) => skeleton.names.indexOf(name));

// The scale is estimated as in gateway.vmc.BodyScale, which explains these constants.
const MIN_STANDING_METERS = 0.8;
const MAX_RESIDUAL = 0.03;
const MAX_POSES_AVERAGED = 100;
const MIN_SCALE = 0.4;
const MAX_SCALE = 1.4;

/** A skinned mesh that displays a pose, and marks the bones that were held or guessed. */
export class Mannequin extends THREE.SkinnedMesh {
  #color;
  #paintedGuesses = "";
  #posesMeasured = 0;

  constructor(color) {
    super(GEOMETRY.clone(), new THREE.MeshPhongMaterial({ vertexColors: true }));
    this.#color = new THREE.Color(color);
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

  /** The position of the hips in the scene, in metres. */
  get hips() {
    return this.skeleton.bones[0].getWorldPosition(new THREE.Vector3());
  }

  /** Updates the estimate of the performer's size, at which the mannequin's feet meet the floor. */
  updateScale(pose) {
    const { bones } = this.skeleton;
    this.#setRotations(pose);
    const scale = this.scale.y;
    const ankles = FEET.map((foot) => bones[foot].getWorldPosition(new THREE.Vector3()).y);
    const hipsAboveSole = (this.hips.y - Math.min(...ankles)) / scale + restPosition(FEET[0]).y;
    const observed = pose[1] / hipsAboveSole;
    if (hipsAboveSole > MIN_STANDING_METERS && observed > MIN_SCALE && observed < MAX_SCALE) {
      const count = Math.min(++this.#posesMeasured, MAX_POSES_AVERAGED);
      const residual = THREE.MathUtils.clamp(observed - scale, -MAX_RESIDUAL, MAX_RESIDUAL);
      this.scale.setScalar(count === 1 ? observed : scale + residual / count);
    }
  }

  show(pose) {
    const { bones } = this.skeleton;
    this.#setRotations(pose);
    bones[0].position.fromArray(pose).divide(this.scale);
    const guessed = bones.map((_, bone) => isGuessed(pose, bone));
    if (guessed.join() !== this.#paintedGuesses) {
      this.#paintedGuesses = guessed.join();
      this.#paint(guessed);
    }
  }

  #setRotations(pose) {
    this.skeleton.bones.forEach((bone, index) =>
      bone.quaternion.fromArray(pose, ROTATIONS_OFFSET + 4 * index),
    );
  }

  #paint(guessed) {
    const { color, shade, skinIndex } = this.geometry.attributes;
    const guessedColor = new THREE.Color(GUESSED_COLOR);
    for (let vertex = 0; vertex < color.count; vertex++) {
      const { r, g, b } = guessed[skinIndex.getX(vertex)] ? guessedColor : this.#color;
      const brightness = shade.getX(vertex);
      color.setXYZ(vertex, r * brightness, g * brightness, b * brightness);
    }
    color.needsUpdate = true;
  }
}
