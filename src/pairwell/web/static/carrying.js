// Carrying someone to another room, or onto someone else to swap: by mouse, touch or keyboard.
import { change, deselect, whereIs } from "./board.js";
import { all, ask, attempt, find } from "./server.js";

const SLACK = 6; // pixels that a pointer may stray before it drags, or a finger scrolls
const HOLD = 250; // milliseconds that a finger rests on a name to pick it up
const EDGE = 50; // pixels from the top or bottom of the window, within which a drag scrolls

let carried = null; // the button of the person
let target = null; // a person's button, or a room
let press = null; // where the pointer went down, and where it is
let previewing;

const movable = (element) => element.closest?.(".editable .person");

function pickUp(person) {
  deselect();
  carried = person;
  person.classList.add("carried");
  document.body.classList.add("carrying");
  aimAt(null, true);
}

function putBack() {
  clearTimeout(press?.timer);
  clearTimeout(previewing);
  carried?.classList.remove("carried");
  target?.classList.remove("target");
  document.body.classList.remove("carrying");
  find("#ghost").hidden = true;
  find("#preview")?.replaceChildren();
  carried = target = press = null;
}

function move() {
  const [from, to] = [whereIs(carried), whereIs(target)];
  return { kind: to.who ? "swap" : "move", who: from.who, from: from.room, slot: to.slot, room: to.room, other: to.who };
}

// Marks what is under the pointer or in focus, and says what putting them there would do.
function aimAt(element, isFirst = false) {
  const room = element?.closest(".room");
  const person = element?.closest(".person");
  // Two who are not placed can be put together.
  const isNew = room !== carried.closest(".room") || (room.matches(".outside") && person && person !== carried);
  const aimed = isNew && room?.parentNode === carried.closest(".board") ? (person ?? room) : null;
  if (aimed === target && !isFirst) return;
  target?.classList.remove("target");
  target = aimed;
  target?.classList.add("target");
  clearTimeout(previewing);
  const preview = find("#preview");
  preview.textContent = press ? preview.dataset.dragHint : preview.dataset.keyHint;
  if (!target) return;
  previewing = setTimeout(async () => {
    const html = await ask("/try", move()).catch(() => "");
    if (target === aimed) preview.innerHTML = html;
  }, 120);
}

function putDown() {
  const [fields, { id }] = [target && move(), carried];
  putBack();
  if (!fields) return;
  attempt(async () => {
    await change(fields);
    document.getElementById(id)?.focus({ preventScroll: true });
  });
}

// Follows the pointer once a frame, as the page may scroll beneath a pointer that is still.
function followPointer() {
  if (!press || !carried) return;
  const { x, y } = press;
  scrollBy(0, (Math.max(0, y - innerHeight + EDGE) - Math.max(0, EDGE - y)) / 3);
  find("#ghost").style.translate = `${x}px ${y}px`;
  aimAt(document.elementFromPoint(x, y));
  requestAnimationFrame(followPointer);
}

function startDrag() {
  pickUp(press.person);
  Object.assign(find("#ghost"), { hidden: false, textContent: carried.querySelector("bdi").textContent });
  followPointer();
}

addEventListener("pointerdown", ({ target: element, button, pointerType, clientX: x, clientY: y }) => {
  putBack();
  const person = movable(element);
  if (!person || button !== 0) return;
  press = { person, x, y, startX: x, startY: y };
  if (pointerType === "touch") press.timer = setTimeout(startDrag, HOLD);
});

addEventListener("pointermove", ({ clientX: x, clientY: y }) => {
  if (!press) return;
  Object.assign(press, { x, y });
  if (carried || Math.hypot(x - press.startX, y - press.startY) < SLACK) return;
  if (press.timer) putBack();
  else startDrag();
});

addEventListener("pointerup", ({ clientX: x, clientY: y }) => {
  if (!press) return;
  if (!carried) return putBack();
  aimAt(document.elementFromPoint(x, y));
  putDown();
});

addEventListener("pointercancel", putBack);
addEventListener("touchmove", (event) => carried && event.preventDefault(), { passive: false });
addEventListener("contextmenu", (event) => press && event.preventDefault());

// Up and down go through the names, and left and right through the rooms.
function neighbour(button, key) {
  const step = key === "ArrowDown" || key === "ArrowRight" ? 1 : -1;
  const scope = carried?.closest(".board") ?? find("#slots");
  if (key === "ArrowUp" || key === "ArrowDown") {
    const buttons = [...scope.querySelectorAll("button")];
    return buttons[buttons.indexOf(button) + step];
  }
  const rooms = [...scope.querySelectorAll(".room")];
  const own = button.closest(".room");
  const buttons = [...(rooms[rooms.indexOf(own) + step]?.querySelectorAll("button") ?? [])];
  return buttons[[...own.querySelectorAll("button")].indexOf(button)] ?? buttons.at(-1);
}

addEventListener("keydown", (event) => {
  const { target: button, key } = event;
  if (key === "Escape" && carried) putBack();
  else if (!button.matches(".board button")) return;
  else if (key.startsWith("Arrow")) neighbour(button, key)?.focus();
  else if (carried && (key === " " || key === "Enter")) putDown();
  else if (key === " " && movable(button)) pickUp(button);
  else return;
  event.preventDefault();
}, true);

// A button is clicked when the space bar comes up.
addEventListener("keyup", (event) => event.key === " " && event.target.matches(".editable button") && event.preventDefault());

// The board is one stop for Tab, at the name that was last in focus.
addEventListener("focusin", ({ target: element }) => {
  if (element.matches(".board button")) {
    for (const button of all('.board [tabindex="0"]')) button.tabIndex = -1;
    element.tabIndex = 0;
    if (carried && !press) aimAt(element);
  } else if (carried && !press) putBack();
});
