import { byId } from "./dom.js";

const RECONNECT_MS = 1000;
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
  if (body.error) throw new Error(body.error);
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

/** Calls `onPose` with each live pose message, and reconnects when the socket closes. */
export function watchPoses(onPose) {
  const url = address("/live");
  url.protocol = url.protocol.replace("http", "ws");
  const socket = new WebSocket(url);
  socket.onmessage = ({ data }) => onPose(JSON.parse(data));
  socket.onclose = () => setTimeout(() => watchPoses(onPose), RECONNECT_MS);
}
