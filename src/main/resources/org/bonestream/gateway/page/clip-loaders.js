// Loads a take's file as a playable clip: { object, hips(), poses?, show(frame) }.
import * as THREE from "./three/three.js";
import { address } from "./api.js";
import { Mannequin, TAKE_COLOR } from "./mannequin.js";
import { suffix } from "./format.js";
import { interpolate, packPose } from "./pose.js";
import { restPosition } from "./mannequin-geometry.js";

const SCALE_SAMPLE_POSES = 600;

/** In order of preference: only JSON Lines says which bones were guessed. */
const LOADERS = { jsonl: fromPoses, glb: fromGlb, bvh: fromBvh, "arkit.bvh": fromBvh };

export const playable = (take) =>
  Object.keys(LOADERS).flatMap((kind) => take.links.filter((link) => suffix(link) === kind));

export async function load(link, fps, signal) {
  const response = await fetch(address(link), { signal });
  if (!response.ok) throw new Error((await response.json()).error);
  return LOADERS[suffix(link)](response, fps);
}

/** Reads line by line, as a long take is more text than one string can hold. */
async function fromPoses(response) {
  const poses = [];
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let partialLine = "";
  for (let chunk; !(chunk = await reader.read()).done;) {
    const lines = (partialLine + chunk.value).split("\n");
    partialLine = lines.pop();
    lines.forEach((line) => poses.push(packPose(JSON.parse(line))));
  }
  if (poses.length === 0 || poses.includes(null)) throw new Error("The file holds no poses.");
  const mannequin = new Mannequin(TAKE_COLOR);
  poses.slice(0, SCALE_SAMPLE_POSES).forEach((pose) => mannequin.updateScale(pose));
  const poseAt = (frame) => poses[Math.min(frame, poses.length - 1)];
  return {
    object: mannequin,
    poses,
    hips: () => mannequin.hips,
    show: (frame) =>
      mannequin.show(interpolate(poseAt(Math.floor(frame)), poseAt(Math.ceil(frame)), frame % 1)),
  };
}

async function fromGlb(response, fps) {
  const { GLTFLoader } = await import("./three/loaders/GLTFLoader.js");
  const { scene, animations } = await new GLTFLoader().parseAsync(await response.arrayBuffer(), "");
  scene.traverse((part) => Object.assign(part, { castShadow: true, frustumCulled: false }));
  return animated(scene, animations.at(-1), fps);
}

async function fromBvh(response, fps) {
  const { BVHLoader } = await import("./three/loaders/BVHLoader.js");
  const { skeleton, clip } = new BVHLoader().parse(await response.text());
  const [root] = skeleton.bones;
  const object = new THREE.Group().add(root);
  // A rig's BVH is in the rig's own unit, so the body is sized by its height.
  const joints = skeleton.bones.map((bone) => bone.getWorldPosition(new THREE.Vector3()));
  const height = new THREE.Box3().setFromPoints(joints).getSize(new THREE.Vector3()).y || 1;
  const scale = height > 100 && height < 250 ? 0.01 : 1.8 / height;
  object.scale.setScalar(scale);
  // The loader adds the root's offset to its position channels, which are absolute.
  object.position.copy(root.position).multiplyScalar(-scale);
  const material = new THREE.MeshLambertMaterial({ color: TAKE_COLOR, flatShading: true });
  for (const { parent, position } of skeleton.bones.slice(1)) {
    const length = position.length();
    const profile = [
      [0, 0],
      [Math.min(0.04 / scale, length / 6), length / 6],
      [0, length],
    ];
    const points = profile.map((point) => new THREE.Vector2(...point));
    const shape = new THREE.Mesh(new THREE.LatheGeometry(points, 4), material);
    shape.quaternion.setFromUnitVectors(THREE.Object3D.DEFAULT_UP, position.clone().normalize());
    shape.castShadow = true;
    parent.add(shape);
  }
  return animated(object, clip, fps);
}

function animated(object, clip, fps) {
  const mixer = new THREE.AnimationMixer(object);
  const action = mixer.clipAction(clip).play();
  const rootMotion = clip.tracks.find((track) => track.name.endsWith(".position"));
  const hips =
    rootMotion &&
    THREE.PropertyBinding.findNode(object, rootMotion.name.slice(0, -".position".length));
  return {
    object,
    hips: () => hips?.getWorldPosition(new THREE.Vector3()) ?? restPosition(0),
    show(frame) {
      action.time = Math.min(frame / fps, clip.duration);
      mixer.update(0);
    },
  };
}
