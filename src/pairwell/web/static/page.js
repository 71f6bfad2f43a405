"use strict";

// The server renders every screen; this only carries forms to it and puts its answers in place.
const find = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const STEPS = ["start", "check", "choose", "result"];

let current = "start";
let queue = Promise.resolve();
const waiting = new Set();
// Counts the watches of progress, so that an old one can tell that it has been replaced.
let watches = 0;
let typing;

async function post(path, body, method = "POST") {
  // The secret that names this tab's work outlasts a reload, and is in no cookie or address.
  const headers = { "X-Pairwell-Tab": sessionStorage.token ?? "" };
  const response = await fetch(path, { method, headers, body }).catch(() => {
    throw new Error("pairwell is no longer running. Start it again, and reload this page.");
  });
  if (response.status === 410) forget();
  if (!response.ok) throw new Error(await response.text());
  return response;
}

const send = (path, fields) => post(path, new URLSearchParams(fields));
const ask = async (path, fields) => (await send(path, fields)).text();

// Writing the same again would lose the focus, and make a screen reader speak.
function put(element, html) {
  if (element.shown !== html) element.innerHTML = element.shown = html;
}

function show(screen, remember = true) {
  if (screen !== "running") {
    if (history.state !== screen) history[remember ? "pushState" : "replaceState"](screen, "");
    for (const item of all("[data-step]")) item.ariaCurrent = item.dataset.step === screen ? "step" : null;
  }
  current = screen;
  find("#panel").close();
  for (const section of all(".screen")) section.hidden = section.id !== screen;
  find("[data-do=restart]").hidden = !sessionStorage.token;
  scrollTo(0, 0);
  find(`#${screen} h1`).focus({ preventScroll: true });
}

async function draw(screen, fields) {
  const html = await ask({ check: "/read", choose: "/choose", result: "/result" }[screen], fields);
  const open = all(`#${screen} details[open][id]`).map(({ id }) => id);
  find(`#${screen}`).innerHTML = html;
  for (const id of open) find(`#${id}`)?.setAttribute("open", "");
}

async function go(screen, fields, remember = true) {
  watches += 1;
  if (screen !== "start") await draw(screen, fields);
  show(screen, remember);
  if (screen === "choose") await compare();
}

// Shows this step, or the latest before it that there is something to show of.
async function goBackTo(step) {
  for (const screen of STEPS.slice(0, STEPS.indexOf(step ?? "start") + 1).reverse()) {
    if (screen !== "start" && !sessionStorage.token) continue;
    try {
      return await go(screen, {}, false);
    } catch (error) {
      if (current === screen || !sessionStorage.token) throw error;
    }
  }
}

// Runs actions in turn, says so if one takes a while, and shows what goes wrong.
// A second click on a control whose action is still waiting does nothing.
function attempt(control, action, doing = "One moment…") {
  if (waiting.has(control)) return;
  waiting.add(control);
  queue = queue.then(async () => {
    for (const alert of all("[role=alert]")) alert.textContent = "";
    const notice = setTimeout(() => (find("#busy").textContent = doing), 600);
    await action().catch(complain);
    clearTimeout(notice);
    find("#busy").textContent = "";
    waiting.delete(control);
  });
}

function complain(error) {
  (find("#panel[open] [role=alert]") ?? find("#error")).textContent = error.message;
}

function forget() {
  watches += 1;
  delete sessionStorage.token;
  for (const step of STEPS.slice(1)) find(`#${step}`).replaceChildren();
  show("start");
}

// Gives up the present job, if the organiser agrees, and says whether they did.
async function giveUp() {
  if (!sessionStorage.token) return true;
  const dialog = find("#sure");
  dialog.returnValue = "";
  dialog.showModal();
  await new Promise((resolve) => (dialog.onclose = resolve));
  return dialog.returnValue === "yes";
}

// Fills a new workspace, and keeps the old one unless that succeeds.
async function begin(fill) {
  if (!(await giveUp())) return;
  const old = sessionStorage.token ?? "";
  const swap = async (keep, drop) => {
    sessionStorage.token = drop;
    await post("/tab", null, "DELETE");
    sessionStorage.token = keep;
  };
  sessionStorage.token = "";
  const fresh = (sessionStorage.token = await ask("/tab"));
  const run = await fill().catch(async (error) => {
    await swap(old, fresh);
    throw error;
  });
  await swap(fresh, old);
  await (run ? follow(run, "check") : go("check"));
}

async function upload(files, role = "") {
  const { mostBytes, tooLarge } = document.body.dataset;
  if (files.reduce((sum, file) => sum + file.size, 0) > mostBytes) throw new Error(tooLarge);
  const fill = async () => {
    let run = "";
    for (const file of files) {
      run = await (await post(`/upload?${new URLSearchParams({ name: file.name, role })}`, file)).text();
    }
    return run;
  };
  const isSaved = !role && files.some(({ name }) => name.endsWith(".pairwell"));
  if (current === "start" || isSaved) return begin(fill);
  if (current === "check") await send("/read", new FormData(find("#reading")));
  const run = await fill();
  await (run ? follow(run, "check") : go("check"));
}

// Calls `look` with the state of every run, until it returns false or the page moves on.
function watch(look) {
  const own = ++watches;
  const keepLooking = async () => {
    for (let wait = 50; ; wait = Math.min(2 * wait, 400)) {
      const runs = await (await send("/progress")).json();
      if (own !== watches || !(await look(runs))) return;
      await pause(wait);
    }
  };
  keepLooking().catch(complain);
}

// Solves the job in each way that applies, and shows what each gives as it ends.
async function compare() {
  watches += 1;
  find("#methods").classList.add("stale");
  put(find("#methods"), await ask("/solve", new FormData(find("#wishes"))));
  watch((runs) => {
    for (const estimate of all(".estimate")) put(estimate, runs[estimate.dataset.goal].html);
    find("#methods").classList.remove("stale");
    return Object.values(runs).some((run) => run.state === "running");
  });
}

// Waits for one run, and shows its result; or else why not, on the screen that `back` names.
function follow(goal, back) {
  find("[data-do=cancel]").value = back;
  watch(async (runs) => {
    const { state, text, size, bound, seconds, can_stop } = runs[goal];
    if (state === "done") return attempt(goal, () => go("result", { goal }));
    if (state !== "running") {
      if (current !== back) await go(back);
      throw new Error(text);
    }
    if (current !== "running") show("running");
    if (find("#so-far").textContent !== text) find("#so-far").textContent = text;
    find("#seconds").textContent = seconds ? `(${seconds} s)` : "";
    find("[data-do=stop]").hidden = !can_stop;
    if (bound) find("progress").value = size / bound;
    else find("progress").removeAttribute("value");
    return true;
  });
}

function openPanel(html) {
  find("#panel").innerHTML = html;
  find("#panel").showModal();
}

// Notes a change, and stays at the same place on the page, where the next one may be.
async function change(fields) {
  await send("/change", fields);
  if (current !== "result") return go(current);
  find("#panel").close();
  await draw("result");
  (find("#pending") ?? find("#result h1")).focus();
}

async function save(name, response) {
  const href = URL.createObjectURL(await (await response).blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const forms = {
  paste: () => upload([new File([find("#cells").value], "pasted cells")]),
  async reading(fields) {
    await draw("check", fields);
    await (fields.has("continue") && find("#reading [name=continue]") ? go("choose") : show("check"));
  },
  async wishes(_, button) {
    await compare();
    const [first, ...others] = all(".estimate").map(({ dataset }) => dataset.goal);
    follow(others.includes(button?.value) ? button.value : first, "choose");
  },
  person: async (fields) => openPanel(await ask("/person", fields)),
  async change(fields) {
    if (fields.has("why")) find("#answer").innerHTML = await ask("/why", fields);
    else await change(fields);
  },
};

const buttons = {
  async restart() {
    if (!(await giveUp())) return;
    await post("/tab", null, "DELETE");
    forget();
  },
  go: ({ value }) => go(value),
  sample: ({ value }) => begin(() => ask("/sample", { name: value })),
  stop: () => send("/stop"),
  async cancel({ value }) {
    watches += 1;
    await send("/cancel");
    if (value !== "choose") return go(value);
    show("choose");
    for (const estimate of all(".estimate:has(.running), .estimate:empty")) put(estimate, "Cancelled.");
  },
  person: ({ value }) => forms.person({ who: value }),
  latecomer: async () => openPanel(find("#latecomer").innerHTML),
  close: async () => find("#panel").close(),
  drop: ({ value }) => change({ drop: value }),
  discard: () => change({ discard: "" }),
  again: async ({ value }) => follow(await ask("/again", { how: value }), "result"),
  undo: () => send("/undo").then(() => go("result")),
  download: ({ value: name, dataset: { handout } }) =>
    save(name, send("/download", { suffix: name.match(/\.\w+$/)[0], handout })),
  save: ({ value: name }) => save(name, send("/save")),
};

addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  if (form.method === "dialog") return;
  event.preventDefault();
  clearTimeout(typing);
  const fields = new FormData(form, submitter);
  attempt(form, () => forms[form.dataset.form ?? form.id](fields, submitter));
});

addEventListener("click", ({ target }) => {
  const button = target.closest("[data-do]");
  if (button) attempt(button, () => buttons[button.dataset.do](button));
});

addEventListener("change", ({ target }) => {
  if (target.type !== "file") return;
  const files = [...target.files];
  target.value = "";
  if (files.length) attempt(files, () => upload(files, target.dataset.role), "Reading…");
});

addEventListener("input", ({ target }) => {
  if (target.form?.id !== "wishes") return;
  clearTimeout(typing);
  watches += 1;
  find("#methods").classList.add("stale");
  const again = async () => current === "choose" && compare();
  typing = setTimeout(() => attempt(Symbol(), again), target.type === "text" ? 500 : 0);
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

addEventListener("popstate", ({ state }) => attempt(Symbol(), () => goBackTo(state)));
if (sessionStorage.token) {
  const step = history.state === "start" ? null : history.state;
  attempt(Symbol(), () => goBackTo(step ?? "result"));
}
