import { address, poll } from "./api.js";
import { byId, element, name, showList } from "./dom.js";
import { duration, timestamp, suffix, words } from "./format.js";

const PAGE_LENGTH = 100;
const POLL_MS = 2000;

/** Returns a key that stays the same when a take is announced again. */
const identity = (take) => JSON.stringify(take.files);

/** The list of takes, with their downloads and the details of the selected one. */
export class TakeList {
  #takes = [];
  #limit = PAGE_LENGTH;
  #chosen = null;
  #onChoice;

  constructor(onChoice) {
    this.#onChoice = onChoice;
    byId("filter").oninput = () => this.#show();
    byId("more").onclick = () => (this.#limit *= 2);
    poll(
      () => `/takes?limit=${this.#limit}`,
      POLL_MS,
      (takes) => {
        this.#takes = takes ?? this.#takes;
        byId("more").hidden = this.#takes.length < this.#limit;
        this.#show();
      },
    );
  }

  choose(take) {
    if (!this.#takes.some((listed) => identity(listed) === identity(take))) {
      this.#takes.unshift(take);
    }
    const hadFocus = byId("takes").contains(document.activeElement);
    this.#chosen = identity(take);
    this.#show();
    if (hadFocus) byId("takes").querySelector("[aria-current=true] button")?.focus();
    this.#onChoice(take);
  }

  #show() {
    const wanted = byId("filter").value.toLowerCase();
    const rows = this.#takes
      .filter(({ performer, take }) => `${performer} ${take}`.toLowerCase().includes(wanted))
      .map((take) => ({ take, chosen: identity(take) === this.#chosen }));
    byId("take-count").textContent = (rows.length || "") + (byId("more").hidden ? "" : "+");
    showList(byId("takes"), rows, (row) => this.#row(row));
  }

  #row({ take, chosen }) {
    const flag = take.warnings.length > 0 ? "⚠ " : "";
    const button = element(
      "button",
      "",
      element(
        "span",
        "row",
        name("strong", take.performer),
        element("span", "", flag + duration(take.duration_s)),
      ),
      element(
        "span",
        "row quiet",
        name("span", take.take),
        element("span", "", timestamp(take.archived)),
      ),
    );
    button.onclick = () => this.choose(take);
    const downloads = element("div", "downloads", ...take.links.map(download));
    const row = element("li", "take", button, downloads, ...(chosen ? details(take) : []));
    row.setAttribute("aria-current", chosen);
    return row;
  }
}

function download(link) {
  const file = decodeURIComponent(link.slice(link.lastIndexOf("/") + 1));
  const anchor = element("a", "download", suffix(link));
  return Object.assign(anchor, { href: address(link), download: file, title: `Download ${file}` });
}

function details({ layout, fps, ended_by, frames, quality, cameras, warnings, notes = [] }) {
  const facts = [
    ["source", layout],
    ["frames", `${frames.written} at ${plain(fps)} fps`],
    ["filled, late, duplicate", `${frames.filled}, ${frames.late}, ${frames.duplicate}`],
    ["ended by", words(ended_by)],
    ...metrics(quality),
    ...Object.entries(cameras).map(([camera, stats]) => [camera, summary(stats)]),
  ];
  const cells = facts.flatMap(([term, value]) => [
    element("dt", "", term),
    element("dd", "", value),
  ]);
  return [
    element("dl", "", ...cells),
    ...warnings.map((text) => element("p", "warning", text)),
    ...notes.map((text) => element("p", "quiet", text)),
  ];
}

const metrics = (record) =>
  Object.entries(record).map(([key, value]) => [words(key), plain(value)]);

/** Leaves out values that are zero or false, since a studio may have sixteen cameras. */
const summary = (record) =>
  metrics(record)
    .filter(([, value]) => value !== "0" && value !== "false")
    .map(([term, value]) => (value === "true" ? term : `${term} ${value}`))
    .join(", ");

const plain = (value) => String(typeof value === "number" ? Number(value.toFixed(2)) : value);
