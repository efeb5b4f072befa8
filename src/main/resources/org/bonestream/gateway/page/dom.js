export const byId = (id) => document.getElementById(id);

/** Builds an element. Children that are strings become text, never markup. */
export function element(tag, className, ...children) {
  const built = document.createElement(tag);
  built.className = className;
  built.append(...children.filter(Boolean));
  return built;
}

/** Builds an element that shows a user's text on one line, and in full as a tooltip. */
export function name(tag, text, className = "") {
  const built = element(tag, `name ${className}`, text);
  built.title = text;
  return built;
}

/** Makes `list` hold `items`. Rows that are unchanged stay, with their focus and selection. */
export function showList(list, items, build) {
  const old = Map.groupBy([...list.children], (row) => row.shown);
  const rows = items.map((item) => {
    const shown = JSON.stringify(item);
    return old.get(shown)?.shift() ?? Object.assign(build(item), { shown });
  });
  [...old.values()].flat().forEach((row) => row.remove());
  rows.forEach((row, index) => {
    if (list.children[index] !== row) list.insertBefore(row, list.children[index] ?? null);
  });
}

export const isPressed = (button) => button.getAttribute("aria-pressed") === "true";
export const press = (button, pressed) => button.setAttribute("aria-pressed", pressed);

/** Shows a notice until the user closes it or the next one replaces it. */
export function notify(title, lines = [], failed = false) {
  byId("notice-title").textContent = title;
  byId("notice-lines").replaceChildren(...lines.map((line) => element("li", "", line)));
  byId("notice").classList.toggle("failed", failed);
  byId("notice").hidden = false;
}
