import { OrbitControls } from "./three/controls/OrbitControls.js";
import * as THREE from "./three/three.js";
import { byId, isPressed, press } from "./dom.js";

const BACKGROUND = 0x14171c;
const FLOOR_METERS = 80;
const FOLLOW_SECONDS = 0.5;

/** After a frame that took longer, drawing pauses for as long, so the page stays responsive. */
const SLOW_FRAME_MS = 60;
const MAX_PAUSE_MS = 1000;

/** Without a graphics card, antialiasing and soft shadows would cost most of a frame. */
export const ACCELERATED = isAccelerated();

/** The radius around a body's hips that the camera keeps in view. */
const BODY_RADIUS_METERS = 1.35;

/** The preset views, as directions from the subjects to the camera. */
const ANGLES = {
  front: [0, 0.12, 1],
  side: [1, 0.12, 0],
  top: [0, 1, 0.001],
  corner: [0.4, 0.26, 1],
};

/** The 3D view: floor, lights and camera. It draws only when something has changed. */
export class Viewport {
  scene = new THREE.Scene();
  #camera = new THREE.PerspectiveCamera(34, 1, 0.05, 400);
  #sun = new THREE.DirectionalLight(0xffffff, 2.1);
  #floor = floor();
  #canvas = byId("view");
  #renderer = rendererOn(this.#canvas);
  #controls = new OrbitControls(this.#camera, this.#canvas);
  #dirty = true;
  #drawnMs = null;
  #pausedUntilMs = 0;

  /**
   * The camera distance in metres at which the subjects fit the view. Following scales the user's
   * own zoom along with it.
   */
  #fitDistance = 5;

  constructor() {
    this.scene.background = new THREE.Color(BACKGROUND);
    this.scene.fog = new THREE.Fog(BACKGROUND);
    this.#sun.castShadow = true;
    this.#sun.shadow.mapSize.set(1024, 1024);
    const sky = new THREE.HemisphereLight(0xdde8ff, 0x30343c, 1.3);
    this.scene.add(this.#floor, sky, this.#sun, this.#sun.target);
    this.#controls.target.set(0, 0.95, 0);
    this.#controls.maxPolarAngle = Math.PI * 0.53;
    this.#controls.addEventListener("change", () => this.redraw());
    this.#setAngle("corner");
    byId("angles").onclick = ({ target }) => this.#setAngle(target.dataset.angle ?? "corner");
    byId("follow").onclick = ({ target }) => press(target, !isPressed(target));
    new ResizeObserver(() => this.#resize()).observe(this.#canvas);
  }

  get hasWebGl() {
    return this.#renderer !== null;
  }

  redraw() {
    this.#dirty = true;
  }

  /** Each subject has `hips`, a point in the scene, and may have a `tag` to show above it. */
  draw(subjects, seconds) {
    if (subjects.length > 0 && isPressed(byId("follow"))) this.#follow(subjects, seconds);
    const nowMs = performance.now();
    const tookMs = nowMs - (this.#drawnMs ?? nowMs);
    if (tookMs > SLOW_FRAME_MS) this.#pausedUntilMs = nowMs + Math.min(tookMs, MAX_PAUSE_MS);
    this.#drawnMs = null;
    if (!this.#dirty || nowMs < this.#pausedUntilMs) return;
    this.#drawnMs = nowMs;
    this.#dirty = false;
    this.#centerEnvironment();
    this.#renderer?.render(this.scene, this.#camera);
    for (const { tag, hips } of subjects.filter((subject) => subject.tag)) {
      const ndc = hips
        .clone()
        .setY(hips.y + 0.92)
        .project(this.#camera);
      const x = Math.round(((1 + ndc.x) / 2) * this.#canvas.clientWidth);
      const y = Math.round(((1 - ndc.y) / 2) * this.#canvas.clientHeight);
      tag.style.transform = `translate(${x}px, ${y}px) translate(-50%, -100%)`;
      tag.hidden = ndc.z > 1;
    }
  }

  #follow(subjects, seconds) {
    const box = new THREE.Box3().setFromPoints(subjects.map(({ hips }) => hips));
    const target = this.#controls.target;
    const center = box.getCenter(new THREE.Vector3()).setY(Math.max(0.95, box.min.y - 0.5));
    const radius = box.getSize(new THREE.Vector3()).setY(0).length() / 2;
    const tanHalfFov = Math.tan(THREE.MathUtils.degToRad(this.#camera.fov / 2));
    const targetDistance =
      Math.max(BODY_RADIUS_METERS, (radius + BODY_RADIUS_METERS * 0.7) / this.#camera.aspect) /
        tanHalfFov +
      radius / 2;
    if (center.distanceTo(target) + Math.abs(targetDistance - this.#fitDistance) < 0.01) return;
    const fraction = 1 - Math.exp(-seconds / FOLLOW_SECONDS);
    const eased = THREE.MathUtils.lerp(this.#fitDistance, targetDistance, fraction);
    const offset = this.#camera.position
      .clone()
      .sub(target)
      .multiplyScalar(eased / this.#fitDistance);
    this.#fitDistance = eased;
    this.#camera.position.copy(target.lerp(center, fraction)).add(offset);
    this.#controls.update();
  }

  /** Centres the floor, fog and shadows on the camera's target, so that the floor shows no edge. */
  #centerEnvironment() {
    const target = this.#controls.target;
    const distance = this.#controls.getDistance();
    this.#floor.position.set(Math.round(target.x), 0, Math.round(target.z));
    Object.assign(this.scene.fog, { near: distance, far: distance * 2 + 9 });
    const half = Math.max(3, distance * 0.6);
    this.#sun.target.position.copy(target);
    this.#sun.position.set(0.6, 2, 1).multiplyScalar(half).add(target);
    Object.assign(this.#sun.shadow.camera, { left: -half, right: half, bottom: -half, top: half });
    this.#sun.shadow.camera.updateProjectionMatrix();
  }

  #setAngle(angle) {
    const offset = new THREE.Vector3(...ANGLES[angle]).setLength(this.#fitDistance);
    this.#camera.position.copy(this.#controls.target).add(offset);
    this.#controls.update();
  }

  #resize() {
    const { clientWidth, clientHeight } = this.#canvas;
    this.#renderer?.setPixelRatio(Math.min(devicePixelRatio, 2));
    this.#renderer?.setSize(clientWidth, clientHeight, false);
    this.#camera.aspect = clientWidth / Math.max(1, clientHeight);
    this.#camera.updateProjectionMatrix();
    this.redraw();
  }
}

function isAccelerated() {
  const gl = document.createElement("canvas").getContext("webgl2");
  const info = gl?.getExtension("WEBGL_debug_renderer_info");
  const name = info ? gl.getParameter(info.UNMASKED_RENDERER_WEBGL) : "";
  gl?.getExtension("WEBGL_lose_context")?.loseContext();
  return !/swiftshader|llvmpipe|basic render/i.test(name);
}

/** Returns null without WebGL. The lists and downloads still work then. */
function rendererOn(canvas) {
  try {
    const renderer = new THREE.WebGLRenderer({ canvas, antialias: ACCELERATED });
    renderer.shadowMap.enabled = true;
    renderer.shadowMap.type = ACCELERATED ? THREE.PCFShadowMap : THREE.BasicShadowMap;
    return renderer;
  } catch {
    return null;
  }
}

function floor() {
  const tile = Object.assign(document.createElement("canvas"), { width: 128, height: 128 });
  const context = tile.getContext("2d");
  Object.assign(context, { fillStyle: "#2b313b", strokeStyle: "#4a5465", lineWidth: 2 });
  context.fillRect(0, 0, tile.width, tile.height);
  context.strokeRect(0, 0, tile.width, tile.height);
  const map = new THREE.CanvasTexture(tile);
  map.wrapS = map.wrapT = THREE.RepeatWrapping;
  map.repeat.setScalar(FLOOR_METERS);
  Object.assign(map, { anisotropy: ACCELERATED ? 8 : 1, colorSpace: THREE.SRGBColorSpace });
  const ground = new THREE.Mesh(
    new THREE.PlaneGeometry(FLOOR_METERS, FLOOR_METERS, 20, 20).rotateX(-Math.PI / 2),
    new THREE.MeshLambertMaterial({ map }),
  );
  ground.receiveShadow = true;
  return ground;
}

/** Frees what the graphics card holds for an object and all below it. */
export function dispose(object) {
  object.removeFromParent();
  object.traverse((part) => {
    part.geometry?.dispose();
    part.skeleton?.dispose();
    for (const material of [part.material ?? []].flat()) {
      Object.values(material).forEach((value) => value?.isTexture && value.dispose());
      material.dispose();
    }
  });
}
