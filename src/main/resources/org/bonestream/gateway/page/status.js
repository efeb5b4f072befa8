import { byId, element, name, showList } from "./dom.js";
import { timestamp } from "./format.js";

/** The states of a job that is not well, and will be again if it is left alone. */
const PASSING_STATES = ["starting", "restarting", "lagging"];

function showLamp(part, up, state = "down") {
  const unwell = [state, PASSING_STATES.includes(state) ? "caution" : "bad"];
  const [word, tone] = up === undefined ? ["unknown", ""] : up ? ["up", "good"] : unwell;
  const lamp = byId(`${part.toLowerCase()}-health`);
  Object.assign(lamp, { textContent: `${part} ${word}`, className: `lamp ${tone}` });
}

/** `health` is null when the gateway does not answer, and then the rest is unknown. */
export function showHealth(health) {
  showLamp("Gateway", health !== null);
  showLamp("Broker", health?.broker);
  showLamp("Job", health?.broker ? health.job : undefined, health?.state);
  const lag = health?.lag_s;
  byId("job-lag").textContent =
    lag === undefined ? "" : `Lag ${lag.toFixed(1)} s, ${health.lag_messages} messages`;
  // The lag beside it says all that the reason of a lagging job would.
  const reason = health?.state === "lagging" ? "" : (health?.reason ?? "");
  Object.assign(byId("job-reason"), { textContent: reason, hidden: !reason });
  document.title = health?.job ? "Bonestream" : "⚠ Bonestream";
}

export function showRejects(rejects) {
  byId("reject-count").textContent = rejects.length || "";
  showList(byId("rejects"), rejects, ({ time, source, cause, size, excerpt }) =>
    element(
      "li",
      "reject",
      element("div", "row quiet", name("span", source), element("span", "", timestamp(time))),
      element(
        "details",
        "",
        element("summary", "", cause),
        element("code", "", `${size} bytes`, excerpt && `: ${excerpt}`),
      ),
    ),
  );
}
