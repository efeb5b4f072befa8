import { address, poll, watchPoses } from "./api.js";
import { Cast } from "./cast.js";
import { byId, press } from "./dom.js";
import { showPerformers } from "./performers.js";
import { Player } from "./player.js";
import { Stage } from "./stage.js";
import { showHealth, showRejects } from "./status.js";
import { TakeList } from "./takes.js";
import { acceptFiles } from "./upload.js";

/** After a stall the motion goes on from where it was, and does not leap. */
const LONGEST_STEP_S = 0.5;

const stage = new Stage();
const cast = new Cast();
const player = new Player();
const takes = new TakeList((take) => player.open(take) && put(player));
let onStage = cast;
let lastMs = 0;

/** Puts either the live cast or the player on the stage. */
function put(act) {
  onStage = act;
  const live = act === cast;
  cast.object.visible = live;
  player.object.visible = !live;
  press(byId("show-live"), live);
  press(byId("show-take"), !live);
  byId("labels").hidden = byId("spread").hidden = !live;
  byId("transport").hidden = live;
  byId("show-take").hidden = !player.take;
  byId("show-take").textContent = player.take && `${player.take.performer} · ${player.take.take}`;
  stage.redraw();
}

function hint() {
  if (!stage.works) return "This browser has no WebGL, so figures cannot be shown.";
  if (onStage === player || cast.members.size > 0) return "";
  const { origin, pathname } = address("/frames");
  return `Waiting for performers\nSend frames to ${origin}${pathname}, or drop a landmark file here.`;
}

function tick(nowMs) {
  requestAnimationFrame(tick);
  const seconds = Math.min((nowMs - lastMs) / 1000, LONGEST_STEP_S);
  lastMs = nowMs;
  if (onStage.advance(seconds)) stage.redraw();
  stage.draw(onStage.subjects, seconds);
  if (byId("hint").textContent !== hint()) byId("hint").textContent = hint();
}

stage.scene.add(cast.object, player.object);
byId("show-live").onclick = () => put(cast);
byId("show-take").onclick = () => put(player);
byId("close-notice").onclick = () => (byId("notice").hidden = true);
put(cast);
acceptFiles((take) => takes.choose(take));
watchPoses((message) => cast.receive(message));
poll(() => "/health", 2000, showHealth);
poll(
  () => "/cameras",
  1000,
  (readings) => showPerformers(readings ?? [], cast.members),
);
poll(
  () => "/rejects",
  2000,
  (rejects) => rejects && showRejects(rejects),
);
requestAnimationFrame(tick);
