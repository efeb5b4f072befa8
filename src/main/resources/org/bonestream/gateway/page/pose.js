// A packed pose is one Float32Array: the root's position in metres, then each bone's local
// quaternion (x, y, z, w), then each bone's confidence.
import { Quaternion } from "./three/three.js";
import skeleton from "./skeleton.js";

export const BONE_COUNT = skeleton.names.length;
export const ROTATIONS_OFFSET = 3;
const CONFIDENCE_OFFSET = ROTATIONS_OFFSET + 4 * BONE_COUNT;
const LENGTH = CONFIDENCE_OFFSET + BONE_COUNT;

/** Packs a pose message. Returns null if it is not a pose of the 17 bones. */
export function packPose({ root, rotations, confidence }) {
  const numbers = [root, rotations, confidence].flat(2);
  return numbers.length === LENGTH && numbers.every(Number.isFinite)
    ? Float32Array.from(numbers)
    : null;
}

export const confidence = (pose) => pose.subarray(CONFIDENCE_OFFSET);

export const isGuessed = (pose, bone) => pose[CONFIDENCE_OFFSET + bone] < skeleton.measured;

export function interpolate(from, to, fraction) {
  const pose = from.map((value, i) =>
    i < ROTATIONS_OFFSET ? value + fraction * (to[i] - value) : value,
  );
  for (let i = ROTATIONS_OFFSET; i < CONFIDENCE_OFFSET; i += 4) {
    Quaternion.slerpFlat(pose, i, from, i, to, i, fraction);
  }
  return pose;
}
