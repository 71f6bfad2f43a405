"use strict";

// Makes a table of people searchable. A long table holds only its first rows; all of them come
// gzipped in data-rows, as [names, HTML] that was escaped when the report was written.
async function makeSearchable(section) {
  const body = section.querySelector("tbody");
  const input = section.querySelector("input");
  const status = section.querySelector("[role=status]");
  const more = section.querySelector("button");
  const step = body.rows.length;
  const fold = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

  async function unpack(packed) {
    const text = atob(packed);
    const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    return new Response(stream).json();
  }

  const listed = section.dataset.rows
    ? await unpack(section.dataset.rows)
    : Array.from(body.rows, (row) => [row.dataset.names, row.outerHTML]);
  const rows = listed.map(([names, html]) => ({ names: fold(names), html }));
  const people = (some) => some.filter((row) => row.names).length.toLocaleString("en");
  let found = rows;

  function show(most) {
    const shown = found.slice(0, most);
    body.innerHTML = shown.map((row) => row.html).join("");
    more.hidden = shown.length === found.length;
    if (!found.length) status.textContent = "Nobody has that name.";
    else if (!more.hidden) status.textContent = `Showing ${people(shown)} of ${people(found)}.`;
    else status.textContent = found === rows ? "" : `${people(found)} found.`;
  }

  function search() {
    const wanted = fold(input.value.trim());
    // A row's own name is its first line, and its partners' follow.
    const closeness = ({ names }) =>
      names.startsWith(`${wanted}\n`) ? 0 : names.indexOf(wanted) < names.indexOf("\n") ? 1 : 2;
    const matching = rows.filter((row) => row.names.includes(wanted));
    found = wanted ? [0, 1, 2].flatMap((c) => matching.filter((r) => closeness(r) === c)) : rows;
    show(wanted ? 50 : step);
  }

  input.addEventListener("input", search);
  more.addEventListener("click", () => show(body.rows.length + step));
  // A hand-out is printed whole. A long report would run to thousands of pages.
  if (!section.matches(".explained")) addEventListener("beforeprint", () => show(Infinity));
  more.hidden = step === rows.length;
  input.disabled = false;
}

document.querySelectorAll(".people").forEach(makeSearchable);
// What is folded away on screen belongs on paper.
addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details")) details.open = true;
});
