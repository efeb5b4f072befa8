import { json, poll } from "./api.js";
import { byId, element, name, notify } from "./dom.js";
import { percent, timeLeft } from "./format.js";

const POLL_MS = 1000;
const STATES = { preparing: "Preparing the detector…", sending: "Sending the frames…" };

/** The rows of the gateway's uploads, by their ids. */
const rows = new Map();

/** The ids of those that this tab has cancelled. */
export const cancelled = new Set();

/** A progress bar with a title, a line of text and a button that cancels. */
export class UploadRow {
  #bar = element("progress", "");
  #text = element("p", "quiet");
  #row;

  constructor(title, onCancel) {
    const cancel = element("button", "", "×");
    Object.assign(cancel, { onclick: onCancel, title: "Cancel", ariaLabel: `Cancel ${title}` });
    this.#bar.ariaLabel = title;
    const heading = element("div", "row", name("strong", title), cancel);
    this.#row = element("li", "upload", heading, this.#bar, this.#text);
    byId("uploads").append(this.#row);
  }

  show(text, fraction, failed = false) {
    this.#text.textContent = text;
    this.#text.className = failed ? "warning" : "quiet";
    this.#bar.hidden = failed;
    this.#bar.value = fraction;
  }

  remove() {
    this.#row.remove();
  }
}

/** Lists the videos that the gateway is converting, whichever tab or client sent them. */
export function watchUploads() {
  poll(
    () => "/recordings",
    POLL_MS,
    (uploads) => {
      if (!uploads) return;
      const open = uploads.filter(({ state }) => state !== "done");
      open.forEach(showUpload);
      [...rows.keys()].filter((id) => !open.some((upload) => upload.id === id)).forEach(hideUpload);
    },
  );
}

export function showUpload({ id, name: title, state, images, detected, left_s, cause }) {
  if (!rows.has(id)) rows.set(id, new UploadRow(title, () => cancel(id)));
  const fraction = images > 0 ? detected / images : 0;
  const detecting =
    detected === images
      ? "Following the people…"
      : `Detecting, ${percent(fraction)}${left_s == null ? "" : `, ${timeLeft(left_s)} left`}`;
  rows.get(id).show(cause ?? STATES[state] ?? detecting, fraction, state === "failed");
}

export function hideUpload(id) {
  rows.get(id)?.remove();
  rows.delete(id);
}

function cancel(id) {
  cancelled.add(id);
  json(`/recordings/${id}`, { method: "DELETE" }).then(
    () => hideUpload(id),
    (error) => notify("The video was not cancelled", [error.message], true),
  );
}
