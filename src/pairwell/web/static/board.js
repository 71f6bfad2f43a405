// The board: selecting someone, and drawing it anew after a change.
import { draw } from "./screens.js";
import { all, ask, attempt, find, send } from "./server.js";

let selected = null; // the id of a person's or a room's button

// Says which person or room a button stands for, as the server knows them.
export function whereIs(element) {
  const { room, slot } = element.closest(".room").dataset;
  return { room, slot, who: element.dataset.who ?? "" };
}

export function deselect() {
  selected = null;
  for (const element of all(".selected, [data-chosen]")) {
    element.classList.remove("selected");
    delete element.dataset.chosen;
  }
  find("#person").replaceChildren();
}

// Shows the details beside the board, and marks on it whom and what this person asked for.
export async function select(fields) {
  const html = await ask("/person", fields);
  deselect();
  find("#person").innerHTML = html;
  const { button, marks } = find("#person > div").dataset;
  for (const [agent, mark] of JSON.parse(marks)) {
    for (const element of all(`.board [data-agent="${agent}"]`)) element.dataset.chosen = mark;
  }
  selected = button;
  document.getElementById(button)?.classList.add("selected");
  find(".side").scrollTop = 0;
}

export async function findPerson(fields) {
  await select(fields);
  document.getElementById(selected)?.scrollIntoView({ block: "center" });
  find("#person h2").focus({ preventScroll: true });
}

export function closeDetails() {
  const button = document.getElementById(selected);
  deselect();
  button?.focus({ preventScroll: true });
}

// The board stays where it is on the screen, whatever grows or shrinks above it.
export async function redraw(fields) {
  const top = () => find("#slots").getBoundingClientRect().top;
  const [before, wasScrolled] = [top(), scrollY > 0];
  const origin = find("#person :focus") ? selected : null;
  find("#panel").close();
  await draw("result", fields);
  selected = null;
  if (wasScrolled) scrollBy(0, top() - before);
  if (document.activeElement !== document.body) return;
  (document.getElementById(origin) ?? find("#effect")).focus({ preventScroll: true });
}

export async function change(fields) {
  await send("/change", fields);
  await redraw();
}

export const undo = () => send("/undo").then(() => redraw());

addEventListener("change", ({ target }) => {
  if (target.id === "colour") attempt(() => redraw({ colour: target.value }));
  if (target.id === "title") {
    target.defaultValue = target.value;
    attempt(() => send("/change", { kind: "title", name: target.value }));
  }
});

addEventListener("pointerdown", () => find("#effect")?.replaceChildren());

addEventListener("keydown", (event) => {
  if (find("#result").hidden || find("dialog[open]") || event.defaultPrevented) return;
  if (event.key === "Escape" && selected) closeDetails();
  const isUndo = event.key === "z" && (event.ctrlKey || event.metaKey);
  if (isUndo && !event.target.matches("input") && !find("[data-do=undo]").disabled) attempt(undo);
});
