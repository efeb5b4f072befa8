import * as THREE from "./three/three.js";
import { mannequin, restPosition } from "./mannequin.js";
import { ROTATIONS, isGuessed } from "./pose.js";
import skeleton from "./skeleton.js";

/** No performer's colour is near this one. */
export const GUESSED = "#ffa32e";

export const TAKE_COLOUR = "#c4cfdd";

const SHAPE = mannequin();

/** A body that takes a pose, and shows which of its bones were held or guessed. */
export class Figure extends THREE.SkinnedMesh {
  #colour;
  #marks = "";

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
    return this.skeleton.bones[0].position.clone().add(this.position);
  }

  show(pose) {
    const { bones } = this.skeleton;
    bones[0].position.fromArray(pose);
    bones.forEach((bone, at) => bone.quaternion.fromArray(pose, ROTATIONS + 4 * at));
    const guessed = bones.map((_, bone) => isGuessed(pose, bone));
    if (guessed.join() !== this.#marks) {
      this.#marks = guessed.join();
      this.#paint(guessed);
    }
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
