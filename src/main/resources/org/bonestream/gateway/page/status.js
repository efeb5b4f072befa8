import { byId, element, name, showList } from "./dom.js";
import { timestamp } from "./format.js";

/** `health` is null when the gateway does not answer, and then the rest is unknown. */
export function showHealth(health) {
  const parts = {
    Gateway: health !== null,
    Broker: health?.broker,
    Job: health?.broker ? health.job : undefined,
  };
  for (const [part, up] of Object.entries(parts)) {
    const [state, tone] =
      up === undefined ? ["unknown", ""] : up ? ["up", "good"] : ["down", "bad"];
    const lamp = byId(`${part.toLowerCase()}-health`);
    Object.assign(lamp, { textContent: `${part} ${state}`, className: `lamp ${tone}` });
  }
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
