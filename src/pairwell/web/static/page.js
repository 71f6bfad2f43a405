// What each form and button does. The server renders every screen, and has all the logic.
import { change, closeDetails, findPerson, select, undo, whereIs } from "./board.js";
import "./carrying.js";
import { begin, restart, save, upload } from "./files.js";
import { compare, current, draw, follow, go, goBackTo, markStale, openPanel, show, stopWatching } from "./screens.js";
import { all, ask, attempt, find, put, send } from "./server.js";
import "./sheet.js";

let typing;

// On the board a rule is a step that can be undone. Before it, the estimates follow the rule.
async function changeRules(fields) {
  if (current === "result") return change(fields);
  await send("/rule", fields);
  find("#panel").close();
  await compare();
  if (document.activeElement === document.body) find("#rules h2").focus({ preventScroll: true });
}

const forms = {
  paste: () => upload([new File([find("#cells").value], "pasted cells")]),
  async reading(fields) {
    await draw("check", fields);
    if (fields.has("continue") && find("#reading [name=continue]")) await go("choose");
    else if (!fields.has("all_rows")) show("check");
  },
  async wishes(_, button) {
    clearTimeout(typing);
    await compare();
    follow(button?.value || find("#methods button").value, "choose");
  },
  rule: changeRules,
  person: findPerson,
  async change(fields) {
    if (fields.has("why")) find("#answer").innerHTML = await ask("/why", fields);
    else await change(fields);
  },
};

const buttons = {
  restart,
  go: ({ value }) => go(value),
  sample: ({ value }) => begin(() => ask("/sample", { name: value })),
  stop: () => send("/stop"),
  async cancel({ value }) {
    stopWatching();
    await send("/cancel");
    if (value !== "choose") return go(value);
    show("choose");
    find("#choose").classList.remove("stale");
    for (const estimate of all(".estimate:has(.running), .estimate:empty")) put(estimate, "Cancelled.");
  },
  open: ({ value }) => openPanel(document.getElementById(value).innerHTML),
  focus({ value }) {
    const element = document.getElementById(value);
    element.scrollIntoView({ block: "center", inline: "center" });
    element.focus();
    if (element.isContentEditable) getSelection().selectAllChildren(element);
  },
  close: () => find("#panel").close(),
  drop: ({ value }) => changeRules({ drop: value }),
  async select(button, { detail: clicks }) {
    await select(whereIs(button));
    if (!clicks) find("#person h2").focus({ preventScroll: true });
  },
  person: ({ value }) => findPerson({ who: value }),
  deselect: closeDetails,
  again: async ({ value }) => follow(await ask("/again", { how: value }), "result"),
  undo,
  download: ({ value: name, dataset: { handout } }) =>
    save(name, send("/download", { suffix: name.match(/\.\w+$/)[0], handout })),
  save: ({ value: name }) => save(name, send("/save")),
};

addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  if (form.method === "dialog") return;
  event.preventDefault();
  const fields = new FormData(form, submitter);
  attempt(() => forms[form.dataset.form ?? form.id](fields, submitter), form);
});

addEventListener("click", (event) => {
  const button = event.target.closest("[data-do]");
  if (button) attempt(() => buttons[button.dataset.do](button, event), button);
});

addEventListener("change", ({ target }) => {
  const { bend } = target.dataset;
  if (bend) attempt(() => changeRules({ bend, strength: target.value }));
});

addEventListener("input", ({ target }) => {
  if (target.form?.id !== "wishes") return;
  clearTimeout(typing);
  markStale();
  const again = () => attempt(() => current === "choose" && compare());
  typing = setTimeout(again, target.type === "text" ? 500 : 0);
});

addEventListener("popstate", ({ state }) => attempt(() => goBackTo(state)));
if (sessionStorage.token) {
  const step = history.state === "start" ? null : history.state;
  attempt(() => goBackTo(step ?? "result"));
}
