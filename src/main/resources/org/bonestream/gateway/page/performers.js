import { byId, element, name, showList } from "./dom.js";
import { percent, words } from "./format.js";
import { confidence, isGuessed } from "./pose.js";
import skeleton from "./skeleton.js";

const TONES = {
  ok: "good",
  dropping: "doubt",
  hidden: "doubt",
  nobody: "doubt",
  silent: "bad",
  stuck: "bad",
};
const MOST_BONES_NAMED = 3;

/** An ended camera stays this long, so that the list does not jump between takes. */
const LINGER_S = 30;

/** Lists whoever sends frames or has a figure: `members` are the cast's, by name. */
export function showPerformers(readings, members) {
  const cameras = Map.groupBy(
    readings.filter(({ state, silent_s }) => state !== "ended" || silent_s < LINGER_S),
    ({ performer }) => performer,
  );
  const names = [...new Set([...cameras.keys(), ...members.keys()])].sort();
  byId("performer-count").textContent = names.length || "";
  const performers = names.map((performer) => {
    const { colour, take, pose } = members.get(performer) ?? {};
    const solved = pose && { colour, take, ...trust(pose) };
    return { performer, solved, cameras: cameras.get(performer) ?? [] };
  });
  showList(byId("performers"), performers, performerRow);
}

function trust(pose) {
  const mean = confidence(pose).reduce((sum, value) => sum + value) / skeleton.names.length;
  const guessed = skeleton.names.filter((_, bone) => isGuessed(pose, bone)).map(words);
  return {
    mean: percent(mean),
    guessed: guessed.length > MOST_BONES_NAMED ? `${guessed.length} bones` : guessed.join(", "),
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
  if (solved) row.style.setProperty("--colour", solved.colour);
  return row;
}

function cameraRow({ camera, state, fps, dropped, visibility, silent_s }) {
  const tone = TONES[state] ?? "";
  const detail = { dropping: ` ${percent(dropped)}`, silent: ` ${Math.round(silent_s)} s` };
  const meter = element("span", "meter");
  meter.style.setProperty("--share", percent(visibility));
  meter.title = `${percent(visibility)} of the landmarks or sensors are seen`;
  const flowing = state !== "silent" && state !== "ended";
  return element(
    "div",
    `camera ${tone}`,
    name("span", camera || "camera", "lamp"),
    element("span", state === "ok" || !tone ? "quiet" : "warning", state + (detail[state] ?? "")),
    meter,
    element(flowing ? "span" : "s", flowing ? "" : "quiet", `${fps.toFixed(1)} fps`),
  );
}
