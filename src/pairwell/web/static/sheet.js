// The table of a file: the menu over each column, the tick beside each row, and correcting a cell.
import { draw } from "./screens.js";
import { attempt, find } from "./server.js";

const isCell = (element) => element.matches?.(".sheet [contenteditable]");

// Answers that have been given elsewhere on the screen go along, so that they are not lost.
function correct(element, change) {
  const { table } = element.closest(".sheet").dataset;
  const fields = new FormData(find("#reading"));
  for (const entry of Object.entries({ table, ...element.dataset, ...change })) fields.set(...entry);
  attempt(() => draw("check", fields));
}

addEventListener("change", ({ target }) => {
  if (target.matches(".sheet select[data-column]")) correct(target, { holds: target.value });
  if (target.matches(".sheet input[data-row]")) correct(target, { use_row: target.checked });
});

addEventListener("focusin", ({ target }) => {
  if (isCell(target)) target.said = target.textContent;
});

addEventListener("focusout", ({ target }) => {
  if (!isCell(target) || target.textContent === target.said) return;
  target.said = target.textContent;
  correct(target, { cell: target.textContent });
});

addEventListener("keydown", (event) => {
  const { target, key } = event;
  if (!isCell(target) || !["Enter", "Escape"].includes(key)) return;
  event.preventDefault();
  if (key === "Escape") target.textContent = target.said;
  target.closest(".sheet").focus({ preventScroll: true });
});
