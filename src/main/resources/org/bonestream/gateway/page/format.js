/** Formats seconds as minutes and seconds, such as 1:07.25. */
export function duration(seconds) {
  const hundredths = Math.round(seconds * 100);
  const rest = ((hundredths % 6000) / 100).toFixed(2).padStart(5, "0");
  return `${Math.floor(hundredths / 6000)}:${rest}`;
}

/** Formats an estimate in seconds, such as 40 s, 12 min or 1.5 h. */
export function timeLeft(seconds) {
  if (seconds < 90) return `${seconds} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** The time of day, with the date unless it is today's. */
export function timestamp(iso) {
  const date = new Date(iso);
  return date.toDateString() === new Date().toDateString()
    ? date.toLocaleTimeString()
    : date.toLocaleString([], { dateStyle: "short", timeStyle: "short" });
}

export const percent = (fraction) => `${Math.round(100 * fraction)}%`;

/** From `leftUpperArm` or `ended_by` to plain words. */
export const words = (key) => key.replace(/_|(?=[A-Z])/g, " ").toLowerCase();

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Returns a link's file extension, such as `bvh` or `arkit.bvh`. */
export const suffix = (link) =>
  link.match(/(\.(arkit|frames|features))?\.\w+$/)?.[0].slice(1) ?? "file";
