import { byId } from "./dom.js";

const RECONNECT_MS = 1000;
const TOKEN = "bonestream-token";

// A token in the address moves to the tab's storage, so that it stays out of the history.
const given = new URLSearchParams(location.search).get("token");
if (given) {
  sessionStorage.setItem(TOKEN, given);
  history.replaceState(null, "", location.pathname);
}

byId("sign-in").addEventListener("close", () => {
  sessionStorage.setItem(TOKEN, byId("token").value.trim());
  location.reload();
});

/** Relative to the page, so that a proxy may serve the gateway under a path. */
export function address(route) {
  const url = new URL(`.${route}`, location.href);
  const token = sessionStorage.getItem(TOKEN);
  if (token) url.searchParams.set("token", token);
  return url;
}

/** Any answer but a refusal, which is thrown with its cause. */
export async function json(route, options) {
  const response = await fetch(address(route), options);
  if (response.status === 401 && !byId("sign-in").open) byId("sign-in").showModal();
  const answer = await response.json();
  if (answer.error) throw new Error(answer.error);
  return answer;
}

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Asks again and again while the page can be seen. `show` gets null when there is no answer. */
export async function poll(route, ms, show) {
  for (;;) {
    if (!document.hidden && !byId("sign-in").open) {
      const options = { signal: AbortSignal.timeout(15_000) };
      show(await json(route(), options).catch(() => null));
    }
    await sleep(ms);
  }
}

/** Hands on each live pose, and outlasts a restart of the gateway. */
export function watchPoses(take) {
  const url = address("/live");
  url.protocol = url.protocol.replace("http", "ws");
  const socket = new WebSocket(url);
  socket.onmessage = ({ data }) => take(JSON.parse(data));
  socket.onclose = () => setTimeout(() => watchPoses(take), RECONNECT_MS);
}
