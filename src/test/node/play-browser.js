// The browser's half of play.js.
import * as THREE from "three";
import { BVHLoader } from "three/addons/loaders/BVHLoader.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { VRMLoaderPlugin, VRMUtils } from "@pixiv/three-vrm";
import { VRMAnimationLoaderPlugin, createVRMAnimationClip } from "@pixiv/three-vrm-animation";

const CELL = { width: 250, height: 300 };

async function loadVrm(modelUrl, vrmaUrl) {
  const loader = new GLTFLoader()
    .register((parser) => new VRMLoaderPlugin(parser))
    .register((parser) => new VRMAnimationLoaderPlugin(parser));
  const { vrm } = (await loader.loadAsync(modelUrl)).userData;
  const [animation] = (await loader.loadAsync(vrmaUrl)).userData.vrmAnimations;
  VRMUtils.rotateVRM0(vrm);
  return {
    root: vrm.scene,
    clip: createVRMAnimationClip(animation, vrm),
    node: (name) => vrm.humanoid.getRawBoneNode(name),
    update: () => vrm.humanoid.update(),
  };
}

async function loadGlb(url) {
  const { scene, animations } = await new GLTFLoader().loadAsync(url);
  const node = (name) =>
    scene.getObjectByProperty("name", THREE.PropertyBinding.sanitizeNodeName(name));
  return { root: scene, clip: animations.at(-1), node };
}

async function loadBvh(url) {
  const { skeleton, clip } = await new BVHLoader().loadAsync(url);
  const root = new THREE.Group().add(skeleton.bones[0]);
  root.scale.setScalar(0.01);
  return { root, clip, node: (name) => skeleton.getBoneByName(name) };
}

/** Draws each sampled time into its own cell of one canvas. */
function contactSheet(columns, rows) {
  const renderer = new THREE.WebGLRenderer({ preserveDrawingBuffer: true });
  renderer.setSize(columns * CELL.width, rows * CELL.height);
  renderer.setScissorTest(true);
  document.body.append(renderer.domElement);
  const scene = new THREE.Scene();
  scene.background = new THREE.Color(0x8fa3b8);
  const sun = new THREE.DirectionalLight(0xffffff, 2);
  sun.position.set(1, 2, 3);
  const floor = new THREE.Mesh(
    new THREE.PlaneGeometry(30, 30),
    new THREE.MeshBasicMaterial({ color: 0x55604f }),
  );
  scene.add(sun, new THREE.HemisphereLight(0xffffff, 0x444444, 1.5), floor.rotateX(-Math.PI / 2));
  const camera = new THREE.PerspectiveCamera(25, CELL.width / CELL.height);
  return (root, box, column, row) => {
    const center = box.getCenter(new THREE.Vector3());
    camera.position
      .set(0.6, 0.3, 2.5)
      .multiplyScalar(box.max.y - box.min.y)
      .add(center);
    camera.lookAt(center);
    const cell = [column * CELL.width, (rows - 1 - row) * CELL.height, CELL.width, CELL.height];
    renderer.setViewport(...cell);
    renderer.setScissor(...cell);
    root.traverse((part) => (part.frustumCulled = false));
    renderer.render(scene.add(root), camera);
    scene.remove(root);
  };
}

/**
 * Returns, for each play and time, the nodes' world positions and the height of the mesh's lowest
 * vertex.
 */
export async function playAll(plays, draw) {
  const sheet = draw && contactSheet(plays[0].seconds.length, plays.length);
  const results = [];
  for (const [row, play] of plays.entries()) {
    const load = play.vrma ? loadVrm : play.model.endsWith(".bvh") ? loadBvh : loadGlb;
    const { root, clip, node, update } = await load(`/files/${2 * row}`, `/files/${2 * row + 1}`);
    const mixer = new THREE.AnimationMixer(root);
    mixer.clipAction(clip).play();
    const sample = (seconds, column) => {
      mixer.setTime(seconds);
      update?.();
      root.updateMatrixWorld(true);
      const box = new THREE.Box3().setFromObject(root, true);
      if (sheet) {
        sheet(root, box, column, row);
      }
      const positions = play.nodes.map((name) =>
        node(name).getWorldPosition(new THREE.Vector3()).toArray(),
      );
      return { positions, lowest: box.min.y };
    };
    results.push(play.seconds.map(sample));
  }
  return results;
}
