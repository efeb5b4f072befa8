import { address, json, newestTakeMs, nextTake, sleep } from "./api.js";
import { byId, notify } from "./dom.js";
import { counted, percent } from "./format.js";
import { cancelled, hideUpload, showUpload, UploadRow } from "./upload-list.js";

const MAX_REJECTS_SHOWN = 5;
const POLL_MS = 1000;

/** Uploads the files that are dropped or opened, and calls `onTake` with the solved take. */
export function acceptFiles(onTake) {
  const send = (files) =>
    solve(files).then(
      (take) => take && onTake(take),
      (error) => notify("The recording was not solved", [error.message], true),
    );
  byId("open").onclick = () => byId("files").click();
  byId("files").onchange = ({ target }) => {
    send([...target.files].map((file) => [file.name, file]));
    target.value = "";
  };
  addEventListener("dragover", (event) => {
    event.preventDefault();
    byId("drop").hidden = !event.dataTransfer.types.includes("Files");
  });
  addEventListener("dragleave", (event) => (byId("drop").hidden ||= !event.relatedTarget));
  addEventListener("drop", (event) => {
    event.preventDefault();
    byId("drop").hidden = true;
    const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
    send(Promise.all(items.map(dropped)).then((found) => found.flat()));
  });
}

/** Returns a dropped file, or the files of a dropped folder, as [path, file] pairs. */
function dropped(item) {
  const entry = item.webkitGetAsEntry();
  const file = item.getAsFile();
  return entry?.isDirectory ? walk(entry) : [[file.name, file]];
}

async function walk(entry) {
  if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise(entry.file.bind(entry))]];
  const reader = entry.createReader();
  const found = [];
  // A reader gives a folder in batches, and then an empty one.
  for (let batch; (batch = await new Promise(reader.readEntries.bind(reader))).length > 0;) {
    found.push(...(await Promise.all(batch.map(walk))));
  }
  return found.flat();
}

async function solve(chosen) {
  const files = await chosen;
  if (files.length === 0) return null;
  const title = files.length === 1 ? files[0][0] : counted(files.length, "file");
  const startMs = await newestTakeMs();
  const reply = await post(files, title);
  const { receipt, afterMs = startMs } = reply?.id ? await detection(reply) : { receipt: reply };
  if (!receipt) return null;
  const lines = [...causes(receipt.rejects), ...receipt.notes];
  if (receipt.accepted === 0) {
    notify(`${title}: no frames could be read`, lines, true);
    return null;
  }
  const frames = counted(receipt.accepted, "frame");
  notify(`${title}: solving ${frames}…`, lines);
  const take = await nextTake(receipt.performers[0], afterMs);
  notify(`${title}: solved ${frames}`, lines, receipt.rejects.length > 0);
  return take;
}

/** Returns the gateway's reply, or null if the user cancels. `fetch` would tell no progress. */
function post(files, title) {
  const body = new FormData();
  files.forEach(([path, file]) => body.append("file", file, path));
  const fps = encodeURIComponent(byId("file-fps").value || 0);
  const request = new XMLHttpRequest();
  const row = new UploadRow(title, () => request.abort());
  const warn = (event) => event.preventDefault();
  row.show("Uploading…", 0);
  addEventListener("beforeunload", warn);
  request.upload.onprogress = ({ loaded, total }) =>
    row.show(loaded < total ? `Uploading, ${percent(loaded / total)}` : "Reading…", loaded / total);
  return new Promise((resolve, reject) => {
    request.onabort = () => resolve(null);
    request.onerror = () => reject(new Error("The connection broke. Send the files again."));
    request.onload = () => {
      const reply = request.response ?? { error: `The answer was status ${request.status}.` };
      if (reply.error) reject(new Error(reply.error));
      else resolve(reply);
    };
    request.open("POST", address(`/recordings?wait=false&fps=${fps}`));
    request.responseType = "json";
    request.send(body);
  }).finally(() => {
    removeEventListener("beforeunload", warn);
    row.remove();
  });
}

/**
 * Waits for the `receipt` of an upload with videos, which has none if the user cancels. Other takes
 * of its performer's name may be archived meanwhile, and its own comes after `afterMs`.
 */
async function detection(upload) {
  let afterMs;
  cancelled.delete(upload.id);
  showUpload(upload);
  while (!upload.receipt) {
    if (upload.cause) throw new Error(upload.cause);
    await sleep(POLL_MS);
    try {
      const newestMs = await newestTakeMs().catch(() => afterMs);
      upload = await json(`/recordings/${upload.id}`);
      if (["preparing", "detecting"].includes(upload.state)) afterMs = newestMs;
    } catch (error) {
      // A gateway that does not answer is asked again.
      if (error.status !== 404) continue;
      if (cancelled.has(upload.id)) return {};
      throw error;
    }
  }
  hideUpload(upload.id);
  return { receipt: upload.receipt, afterMs };
}

function causes(rejects) {
  const all = rejects.map(({ source, cause }) =>
    cause.startsWith(source) ? cause : `${source}: ${cause}`,
  );
  const lines = [...new Set(all)].slice(0, MAX_REJECTS_SHOWN);
  const more = rejects.length - lines.length;
  return more > 0 ? [...lines, `and ${counted(more, "more reject")}`] : lines;
}
