import { byId } from "./dom.js";

const RECONNECT_MS = 1000;
const TAKE_TIMEOUT_MS = 300_000;
const TAKE_POLL_MS = 400;
const TOKEN_STORAGE_KEY = "bonestream-token";

// A token in the address moves to the tab's storage, so that it stays out of the history.
const given = new URLSearchParams(location.search).get("token");
if (given) {
  sessionStorage.setItem(TOKEN_STORAGE_KEY, given);
  history.replaceState(null, "", location.pathname);
}

byId("sign-in").addEventListener("close", () => {
  sessionStorage.setItem(TOKEN_STORAGE_KEY, byId("token").value.trim());
  location.reload();
});

/**
 * Returns a route's URL, with the token. It is relative to the page, so that a proxy may serve the
 * gateway under a path.
 */
export function address(route) {
  const url = new URL(`.${route}`, location.href);
  const token = sessionStorage.getItem(TOKEN_STORAGE_KEY);
  if (token) url.searchParams.set("token", token);
  return url;
}

/** Fetches a route's JSON. An error response is thrown with its message. */
export async function json(route, options) {
  const response = await fetch(address(route), options);
  if (response.status === 401 && !byId("sign-in").open) byId("sign-in").showModal();
  const body = await response.json();
  if (body.error) throw Object.assign(new Error(body.error), { status: response.status });
  return body;
}

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Polls a route while the page is visible. `show` gets null when a request fails. */
export async function poll(route, intervalMs, show) {
  for (;;) {
    if (!document.hidden && !byId("sign-in").open) {
      const options = { signal: AbortSignal.timeout(15_000) };
      show(await json(route(), options).catch(() => null));
    }
    await sleep(intervalMs);
  }
}

/** Returns when the newest take was archived, on the gateway's clock. */
export async function newestTakeMs() {
  const [newest] = await json("/takes?limit=1");
  return newest ? Date.parse(newest.archived) : 0;
}

/** Waits for a take of the performer that is archived after that time. */
export async function nextTake(performer, afterMs) {
  const route = `/takes?limit=1&performer=${encodeURIComponent(performer)}`;
  for (let waited = 0; waited < TAKE_TIMEOUT_MS; waited += TAKE_POLL_MS) {
    const [take] = await json(route);
    if (take && Date.parse(take.archived) > afterMs) return take;
    await sleep(TAKE_POLL_MS);
  }
  throw new Error("The frames are in Kafka, but no take has come. See the job and the rejects.");
}

/** Calls `onPose` with each live pose message, and reconnects when the socket closes. */
export function watchPoses(onPose) {
  const url = address("/live");
  url.protocol = url.protocol.replace("http", "ws");
  const socket = new WebSocket(url);
  socket.onmessage = ({ data }) => onPose(JSON.parse(data));
  socket.onclose = () => setTimeout(() => watchPoses(onPose), RECONNECT_MS);
}
