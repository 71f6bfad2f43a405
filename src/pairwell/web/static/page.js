
// The server renders every screen; this only carries forms to it and puts its answers in place.
const find = (selector) => document.querySelector(selector);
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const STEPS = ["start", "check", "choose", "result"];

// The secret that names this tab's files. It is in no cookie or storage, so no other tab has it.
let token = "";
let current = "start";
let queue = Promise.resolve();
const waiting = new Set();
let isEdited = false;
// Counts the watches of progress, so that an old one can tell that it has been replaced.
let watches = 0;

async function post(path, body) {
  const headers = { "X-Pairwell-Tab": token };
  const response = await fetch(path, { method: "POST", headers, body }).catch(() => {
    throw new Error("pairwell is no longer running. Start it again, and reload this page.");
  });
  if (response.status === 410) await restart();
  if (!response.ok) throw new Error(await response.text());
  return response;
}

const send = (path, fields) => post(path, new URLSearchParams(fields));

async function fill(id, path, fields) {
  find(`#${id}`).innerHTML = await (await send(path, fields)).text();
}

function show(screen, remember = true) {
  const step = screen === "running" ? "choose" : screen;
  if (remember && history.state !== step) history.pushState(step, "");
  current = screen;
  for (const section of document.querySelectorAll(".screen")) section.hidden = section.id !== screen;
  for (const item of document.querySelectorAll("[data-step]")) {
    item.ariaCurrent = item.dataset.step === step ? "step" : null;
  }
  scrollTo(0, 0);
  find(`#${screen} h1`).focus({ preventScroll: true });
}

function forgetFrom(step) {
  watches += 1;
  for (const later of STEPS.slice(STEPS.indexOf(step))) find(`#${later}`).replaceChildren();
}

// Runs actions in turn, says so if one takes a while, and shows what goes wrong.
// A second click on a control whose action is still waiting does nothing.
function attempt(control, action, doing = "One moment…") {
  if (waiting.has(control)) return;
  waiting.add(control);
  queue = queue.then(async () => {
    find("#error").textContent = "";
    const notice = setTimeout(() => (find("#busy").textContent = doing), 600);
    await action().catch(complain);
    clearTimeout(notice);
    find("#busy").textContent = "";
    waiting.delete(control);
  });
}

function complain(error) {
  find("#error").textContent = error.message;
}

async function restart() {
  token = await (await post("/tab")).text();
  forgetFrom("check");
  if (current !== "start") show("start");
}

async function read(fields) {
  const open = Array.from(document.querySelectorAll("#check details[open]"), ({ id }) => id);
  await fill("check", "/read", fields);
  for (const id of open) find(`#${id}`).open = true;
  isEdited = false;
  forgetFrom("choose");
  show("check");
}

async function upload(files) {
  const { mostBytes, tooLarge } = document.body.dataset;
  if (files.reduce((sum, file) => sum + file.size, 0) > mostBytes) throw new Error(tooLarge);
  if (current !== "check") await restart();
  for (const file of files) await post(`/upload?${new URLSearchParams({ name: file.name })}`, file);
  await read();
}

// Starts both goals, and keeps what is shown of them up to date until they end.
async function solve() {
  const watch = ++watches;
  await send("/solve", new FormData(find("#wishes")));
  const look = async () => {
    const runs = await (await send("/progress")).json();
    if (watch !== watches) return false;
    for (const output of document.querySelectorAll(".estimate")) {
      const { state, text, bound } = runs[output.dataset.goal];
      setText(output, bound ? "Working it out…" : text);
      output.dataset.state = state;
    }
    if (current === "running") await follow(runs[chosenGoal()]);
    return Object.values(runs).some((run) => run.state === "running");
  };
  const keepLooking = async () => {
    for (let wait = 50; await look(); wait = Math.min(2 * wait, 500)) await pause(wait);
  };
  keepLooking().catch(complain);
}

const chosenGoal = () => find("#wishes").elements.goal.value;

// A screen reader speaks whenever a live region is written to, even with the same words.
function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

async function follow({ state, text, size, bound, seconds }) {
  setText(find("#so-far"), state === "done" ? "Writing the explanations…" : text);
  find("#seconds").textContent = seconds ? `(${seconds} s)` : "";
  find("[data-do=stop]").hidden = !bound;
  if (bound) find("progress").value = size / bound;
  else find("progress").removeAttribute("value");
  if (state === "running") return;
  if (state !== "done") {
    show("choose");
    throw new Error(text);
  }
  await fill("result", "/result", { goal: chosenGoal() });
  if (current === "running") show("result");
  await makeSearchable(find("#result .people"));
}

const forms = {
  paste: () => upload([new File([find("#cells").value], "pasted cells")]),
  async reading(form, button) {
    const onward = button?.name === "continue";
    if (isEdited || !onward) await read(new FormData(form, button));
    if (!onward || !find("#reading [name=continue]")) return;
    if (!find("#wishes")) await fill("choose", "/choose");
    show("choose");
    await solve();
  },
  async wishes() {
    await follow({ state: "running", text: "Working it out…" });
    show("running");
    await solve();
  },
  why: (form) => fill("answer", "/why", new FormData(form)),
};

const buttons = {
  restart,
  async back({ value }) {
    show(value);
  },
  async sample({ value }) {
    await restart();
    await send("/sample", { name: value });
    await read();
  },
  stop: () => send("/stop"),
  async cancel() {
    show("choose");
    await send("/cancel");
  },
  async download({ value: name, dataset: { handout } }) {
    const { goal } = find(".downloads").dataset;
    const response = await send("/download", { goal, suffix: name.match(/\.\w+$/)[0], handout });
    const href = URL.createObjectURL(await response.blob());
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  },
};

addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(event.target, () => forms[event.target.id](event.target, event.submitter));
});

addEventListener("click", ({ target }) => {
  const button = target.closest("[data-do]");
  if (button) attempt(button, () => buttons[button.dataset.do](button));
});

addEventListener("change", ({ target }) => {
  if (target.type === "file") {
    const files = [...target.files];
    target.value = "";
    if (files.length) attempt(files, () => upload(files), "Reading…");
  } else if (target.form?.id === "reading") {
    isEdited = true;
  } else if (target.form?.id === "wishes" && target.name !== "goal") {
    forgetFrom("result");
    attempt(Symbol(), solve);
  }
});

for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    const files = [...event.dataTransfer.files];
    if (type === "drop" && files.length) attempt(files, () => upload(files), "Reading…");
  });
}

addEventListener("popstate", ({ state }) => {
  const reached = STEPS.slice(0, STEPS.indexOf(state ?? "start") + 1);
  show(reached.findLast((step) => find(`#${step} h1`)), false);
});

addEventListener("pagehide", () => {
  const headers = { "X-Pairwell-Tab": token };
  if (token) fetch("/tab", { method: "DELETE", headers, keepalive: true });
});
