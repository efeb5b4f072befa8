import { address, poll, watchPoses } from "./api.js";
import { CameraPanel } from "./camera-panel.js";
import { LivePerformers } from "./live-performers.js";
import { byId, press } from "./dom.js";
import { showPerformers } from "./performer-list.js";
import { Player } from "./player.js";
import { Viewport } from "./viewport.js";
import { showHealth, showRejects } from "./status.js";
import { TakeList } from "./take-list.js";
import { watchUploads } from "./upload-list.js";
import { acceptFiles } from "./upload.js";

/** Limits the time step, so that after a stall the motion resumes and does not jump ahead. */
const MAX_STEP_SECONDS = 0.5;

const viewport = new Viewport();
const livePerformers = new LivePerformers();
const player = new Player();
const takes = new TakeList((take) => player.open(take) && showSource(player));
let activeSource = livePerformers;
let lastMs = 0;

/** Shows either the live performers or the take player in the viewport. */
function showSource(source) {
  activeSource = source;
  const live = source === livePerformers;
  livePerformers.object.visible = live;
  player.object.visible = !live;
  press(byId("show-live"), live);
  press(byId("show-take"), !live);
  byId("labels").hidden = byId("spread").hidden = !live;
  byId("transport").hidden = live;
  byId("show-take").hidden = !player.take;
  byId("show-take").textContent = player.take && `${player.take.performer} · ${player.take.take}`;
  viewport.redraw();
}

function hint() {
  if (!viewport.hasWebGl) return "This browser has no WebGL, so figures cannot be shown.";
  if (activeSource === player || livePerformers.performers.size > 0) return "";
  if (!byId("camera").hidden) return "Waiting for performers\nPress Record to see your figure.";
  const { origin, pathname } = address("/frames");
  return `Waiting for performers\nUse the camera, drop a video or a landmark file here, or send frames to ${origin}${pathname}.`;
}

function tick(nowMs) {
  requestAnimationFrame(tick);
  const seconds = Math.min((nowMs - lastMs) / 1000, MAX_STEP_SECONDS);
  lastMs = nowMs;
  if (activeSource.advance(seconds)) viewport.redraw();
  viewport.draw(activeSource.subjects, seconds);
  if (byId("hint").textContent !== hint()) byId("hint").textContent = hint();
}

viewport.scene.add(livePerformers.object, player.object);
byId("show-live").onclick = () => showSource(livePerformers);
byId("show-take").onclick = () => showSource(player);
byId("close-notice").onclick = () => (byId("notice").hidden = true);
showSource(livePerformers);
acceptFiles((take) => takes.choose(take));
watchUploads();
new CameraPanel({
  onRecord: () => showSource(livePerformers),
  onTake: (take) => takes.choose(take),
});
watchPoses((message) => livePerformers.receive(message));
poll(() => "/health", 2000, showHealth);
poll(
  () => "/cameras",
  1000,
  (statuses) => showPerformers(statuses ?? [], livePerformers.performers),
);
poll(
  () => "/rejects",
  2000,
  (rejects) => rejects && showRejects(rejects),
);
requestAnimationFrame(tick);
