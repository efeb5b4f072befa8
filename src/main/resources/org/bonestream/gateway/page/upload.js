import { json, sleep } from "./api.js";
import { byId, notify } from "./dom.js";
import { counted } from "./format.js";

const MAX_REJECTS_SHOWN = 5;
const TAKE_TIMEOUT_MS = 300_000;
const POLL_MS = 400;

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
  notify(`Reading ${title}…`);
  const [newest] = await json("/takes?limit=1");
  const body = new FormData();
  files.forEach(([path, file]) => body.append("file", file, path));
  const fps = byId("file-fps").value || 0;
  const receipt = await json(`/recordings?fps=${encodeURIComponent(fps)}`, {
    method: "POST",
    body,
  });
  const lines = [...causes(receipt.rejects), ...receipt.notes];
  if (receipt.accepted === 0) {
    notify(`${title}: no frames could be read`, lines, true);
    return null;
  }
  const frames = counted(receipt.accepted, "frame");
  notify(`${title}: solving ${frames}…`, lines);
  const take = await nextTake(receipt.performers[0], newest ? Date.parse(newest.archived) : 0);
  notify(`${title}: solved ${frames}`, lines, receipt.rejects.length > 0);
  return take;
}

function causes(rejects) {
  const all = rejects.map(({ source, cause }) =>
    cause.startsWith(source) ? cause : `${source}: ${cause}`,
  );
  const lines = [...new Set(all)].slice(0, MAX_REJECTS_SHOWN);
  const more = rejects.length - lines.length;
  return more > 0 ? [...lines, `and ${counted(more, "more reject")}`] : lines;
}

async function nextTake(performer, afterMs) {
  const route = `/takes?limit=1&performer=${encodeURIComponent(performer)}`;
  for (let waited = 0; waited < TAKE_TIMEOUT_MS; waited += POLL_MS) {
    const [take] = await json(route);
    if (take && Date.parse(take.archived) > afterMs) return take;
    await sleep(POLL_MS);
  }
  throw new Error("The frames are in Kafka, but no take has come. See the job and the rejects.");
}
