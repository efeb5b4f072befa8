// A pose here is one Float32Array: the root, then each bone's quaternion, then each confidence.
import { Quaternion } from "./three/three.js";
import skeleton from "./skeleton.js";

export const BONES = skeleton.names.length;
export const ROTATIONS = 3;
const CONFIDENCE = ROTATIONS + 4 * BONES;
const LENGTH = CONFIDENCE + BONES;

/** Null for a message that is no pose of the 17 bones. */
export function packed({ root, rotations, confidence }) {
  const numbers = [root, rotations, confidence].flat(2);
  return numbers.length === LENGTH && numbers.every(Number.isFinite)
    ? Float32Array.from(numbers)
    : null;
}

export const confidence = (pose) => pose.subarray(CONFIDENCE);

export const isGuessed = (pose, bone) => pose[CONFIDENCE + bone] < skeleton.measured;

export function between(from, to, share) {
  const pose = from.map((value, at) => (at < ROTATIONS ? value + share * (to[at] - value) : value));
  for (let at = ROTATIONS; at < CONFIDENCE; at += 4) {
    Quaternion.slerpFlat(pose, at, from, at, to, at, share);
  }
  return pose;
}
