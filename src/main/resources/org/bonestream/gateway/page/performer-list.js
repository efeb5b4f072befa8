import { byId, element, name, showList } from "./dom.js";
import { percent, words } from "./format.js";
import { confidence, isGuessed } from "./pose.js";
import skeleton from "./skeleton.js";

const TONES = {
  ok: "good",
  dropping: "caution",
  hidden: "caution",
  nobody: "caution",
  silent: "bad",
  stuck: "bad",
};
const MAX_BONES_NAMED = 3;

/** A camera stays listed this long after its take ends, so the list does not jump between takes. */
const ENDED_VISIBLE_SECONDS = 30;

/** Lists everyone who sends frames or has a mannequin. `live` is `LivePerformers.performers`. */
export function showPerformers(statuses, live) {
  const cameras = Map.groupBy(
    statuses.filter(({ state, silent_s }) => state !== "ended" || silent_s < ENDED_VISIBLE_SECONDS),
    ({ performer }) => performer,
  );
  const names = [...new Set([...cameras.keys(), ...live.keys()])].sort();
  byId("performer-count").textContent = names.length || "";
  const performers = names.map((performer) => {
    const { color, take, pose } = live.get(performer) ?? {};
    const solved = pose && { color, take, ...confidenceSummary(pose) };
    return { performer, solved, cameras: cameras.get(performer) ?? [] };
  });
  showList(byId("performers"), performers, performerRow);
}

function confidenceSummary(pose) {
  const mean = confidence(pose).reduce((sum, value) => sum + value) / skeleton.names.length;
  const guessed = skeleton.names.filter((_, bone) => isGuessed(pose, bone)).map(words);
  return {
    mean: percent(mean),
    guessed: guessed.length > MAX_BONES_NAMED ? `${guessed.length} bones` : guessed.join(", "),
  };
}

function performerRow({ performer, solved, cameras }) {
  const summary = solved ? `${solved.mean} confidence` : "no figure";
  const row = element(
    "li",
    "performer",
    element("div", "row", name("strong", performer), element("span", "quiet", summary)),
    name("p", [cameras[0]?.layout, solved?.take].filter(Boolean).join(" · "), "quiet"),
    ...cameras.map(cameraRow),
    solved?.guessed && name("p", `Guessed: ${solved.guessed}`, "warning"),
  );
  if (solved) row.style.setProperty("--color", solved.color);
  return row;
}

function cameraRow({ camera, state, fps, dropped, visibility, silent_s }) {
  const tone = TONES[state] ?? "";
  const detail = { dropping: ` ${percent(dropped)}`, silent: ` ${Math.round(silent_s)} s` };
  const meter = element("span", "meter");
  meter.style.setProperty("--fraction", percent(visibility));
  meter.title = `${percent(visibility)} of the landmarks or sensors are seen`;
  const streaming = state !== "silent" && state !== "ended";
  return element(
    "div",
    `camera ${tone}`,
    name("span", camera || "camera", "lamp"),
    element("span", state === "ok" || !tone ? "quiet" : "warning", state + (detail[state] ?? "")),
    meter,
    element(streaming ? "span" : "s", streaming ? "" : "quiet", `${fps.toFixed(1)} fps`),
  );
}
