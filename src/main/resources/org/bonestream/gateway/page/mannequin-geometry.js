// The mannequin's geometry in the T-pose, in model space: metres, +Y up, facing +Z, left hand at
// +X.
import * as THREE from "./three/three.js";
import { mergeGeometries } from "./three/utils/BufferGeometryUtils.js";
import skeleton from "./skeleton.js";

const UP = new THREE.Vector3(0, 1, 0);

/** The brightness of the ball joints and the neck, as a fraction of the mannequin's colour. */
const JOINT_SHADE = 0.3;

/** The brightness of the visor, likewise. */
const VISOR_SHADE = 0.03;

export const restPosition = (bone) => new THREE.Vector3().fromArray(skeleton.rest, 3 * bone);

/** One geometry whose every vertex follows one bone; `shade` is its brightness. */
export function mannequinGeometry() {
  const parts = skeleton.names.flatMap((name, bone) =>
    shapes(name, bone).map(([geometry, shade = 1]) => {
      const { count } = geometry.attributes.position;
      const each = (Type, ...values) =>
        new THREE.BufferAttribute(Type.from(Array(count).fill(values).flat()), values.length);
      return geometry
        .translate(...restPosition(bone))
        .setAttribute("skinIndex", each(Uint16Array, bone, 0, 0, 0))
        .setAttribute("skinWeight", each(Float32Array, 1, 0, 0, 0))
        .setAttribute("shade", each(Float32Array, shade))
        .setAttribute("color", each(Float32Array, 1, 1, 1));
    }),
  );
  return mergeGeometries(parts);
}

/** Returns a bone's parts as [geometry, shade], with the bone's joint at the origin. */
function shapes(name, bone) {
  const side = name.startsWith("left") ? 1 : -1;
  const toNext = () => restPosition(bone + 1).sub(restPosition(bone));
  const sole = -restPosition(bone).y;
  switch (name.replace(/^left|^right/, "")) {
    case "hips":
      return [[ellipsoid([0.155, 0.105, 0.105], [0, 0.025, -0.005])]];
    case "spine":
      return [[limb(toNext(), 0.085, 0.105).scale(1.3, 1, 0.9)]];
    case "chest":
      return [
        [ellipsoid([0.16, 0.16, 0.115], [0, 0.015, 0.003])],
        [ellipsoid([0.175, 0.06, 0.08], [0, 0.115, -0.012])],
      ];
    case "neck":
      return [[limb(toNext(), 0.042, 0.038), JOINT_SHADE]];
    case "head":
      return [
        [ellipsoid([0.082, 0.112, 0.098], [0, 0.05, 0])],
        [ellipsoid([0.068, 0.03, 0.06], [0, 0.062, 0.047]), VISOR_SHADE],
      ];
    case "UpperLeg":
      return [[limb(toNext(), 0.078, 0.05)]];
    case "LowerLeg":
      return [ball(0.052), [limb(toNext(), 0.056, 0.032)]];
    case "Foot":
      return [
        ball(0.036),
        [limb(new THREE.Vector3(0, sole + 0.01, -0.015), 0.032, 0.04)],
        [ellipsoid([0.048, 0.038, 0.135], [0, sole + 0.038, 0.065])],
      ];
    case "UpperArm":
      return [ball(0.055), [limb(toNext(), 0.05, 0.036)]];
    case "LowerArm":
      return [ball(0.038), [limb(toNext(), 0.04, 0.026)]];
    default:
      return [
        ball(0.027),
        [ellipsoid([0.085, 0.019, 0.043], [side * 0.09, 0, 0])],
        [ellipsoid([0.018, 0.014, 0.035], [side * 0.06, -0.005, 0.045])],
      ];
  }
}

const ellipsoid = (radii, center) =>
  new THREE.SphereGeometry(1, 20, 14).scale(...radii).translate(...center);

const ball = (radius) => [new THREE.SphereGeometry(radius, 12, 8), JOINT_SHADE];

/** A tapered rod with round ends, from the joint to `end`. */
function limb(end, startRadius, endRadius) {
  const profile = [];
  for (const [radius, height, from] of [
    [startRadius, startRadius * 0.7, -4],
    [endRadius, end.length() - endRadius * 0.7, 0],
  ]) {
    for (let step = from; step <= from + 4; step++) {
      const angle = (step * Math.PI) / 8;
      profile.push(new THREE.Vector2(radius * Math.cos(angle), height + radius * Math.sin(angle)));
    }
  }
  const rotation = new THREE.Quaternion().setFromUnitVectors(UP, end.clone().normalize());
  return new THREE.LatheGeometry(profile, 14).applyQuaternion(rotation);
}
