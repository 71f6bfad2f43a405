// Showing the screens, which the server renders, and following the runs that lead to a result.
import { all, ask, attempt, complain, find, put, send } from "./server.js";

const STEPS = ["start", "check", "choose", "result"];
const ROUTES = { check: "/read", choose: "/choose", result: "/result" };

export let current = "start";
// Counts the watches of progress, so that an old one can tell that it has been replaced.
let watches = 0;
export const stopWatching = () => (watches += 1);

export function show(screen, remember = true) {
  if (screen !== "running") {
    if (history.state !== screen) history[remember ? "pushState" : "replaceState"](screen, "");
    for (const step of all("[data-step]")) {
      step.ariaCurrent = step.value === screen ? "step" : null;
      step.disabled = !find(`#${step.value} h1`);
    }
  }
  current = document.body.dataset.screen = screen;
  find("#panel").close();
  for (const section of all(".screen")) section.hidden = section.id !== screen;
  find("[data-do=restart]").hidden = !sessionStorage.token;
  scrollTo(0, 0);
  find(`#${screen} h1`).focus({ preventScroll: true });
}

// Replaces only what differs, so that a large board is not laid out again for one move.
function patch(old, fresh) {
  if ((old.outerHTML ?? old.data) === (fresh.outerHTML ?? fresh.data)) return;
  const [olds, news] = [[...old.childNodes], [...fresh.childNodes]];
  const isAlike = olds.length && olds.length === news.length && old.cloneNode().isEqualNode(fresh.cloneNode());
  if (isAlike && old.nodeName !== "SELECT") olds.forEach((child, at) => patch(child, news[at]));
  else old.replaceWith(fresh);
}

// Renders a screen anew. What was open, scrolled or in focus stays so.
export async function draw(screen, fields) {
  const html = await ask(ROUTES[screen], fields);
  const [section, fresh] = [find(`#${screen}`), find(`#${screen}`).cloneNode()];
  fresh.innerHTML = html;
  const open = all(`#${screen} details[open][id]`).map(({ id }) => id);
  const scrolled = all(`#${screen} .sheet[id]`).map(({ id, scrollLeft, scrollTop }) => [id, scrollLeft, scrollTop]);
  const focused = document.activeElement.id;
  if (screen === "result" && current === screen) patch(section, fresh);
  else section.replaceChildren(...fresh.childNodes);
  for (const id of open) document.getElementById(id)?.setAttribute("open", "");
  for (const [id, left, top] of scrolled) document.getElementById(id)?.scrollTo(left, top);
  document.getElementById(focused)?.focus({ preventScroll: true });
}

export async function go(screen, fields, remember = true) {
  stopWatching();
  if (screen !== "start") await draw(screen, fields);
  show(screen, remember);
  if (screen === "choose") await compare();
}

// Shows this step, or the latest before it that there is something to show of.
export async function goBackTo(step) {
  for (const screen of STEPS.slice(0, STEPS.indexOf(step ?? "start") + 1).reverse()) {
    if (screen !== "start" && !sessionStorage.token) continue;
    try {
      return await go(screen, {}, false);
    } catch (error) {
      if (current === screen || !sessionStorage.token) throw error;
    }
  }
}

export function clearScreens() {
  stopWatching();
  for (const step of STEPS.slice(1)) find(`#${step}`).replaceChildren();
}

export function openPanel(html) {
  find("#panel").innerHTML = html;
  find("#panel").showModal();
}

// Calls `look` with the state of every run, until it returns false or the page moves on.
function watch(look) {
  const own = stopWatching();
  const keepLooking = async () => {
    for (let wait = 50; ; wait = Math.min(2 * wait, 400)) {
      const runs = await (await send("/progress")).json();
      if (own !== watches || !(await look(runs))) return;
      await new Promise((resolve) => setTimeout(resolve, wait));
    }
  };
  keepLooking().catch(complain);
}

export function markStale() {
  stopWatching();
  find("#choose").classList.add("stale");
}

// Solves the job in each way that applies, and shows what each gives as it ends.
export async function compare() {
  markStale();
  const answer = document.createElement("template");
  answer.innerHTML = await ask("/solve", new FormData(find("#wishes")));
  for (const piece of answer.content.children) put(document.getElementById(piece.id), piece.innerHTML);
  watch((runs) => {
    for (const estimate of all("[data-run]")) put(estimate, runs[estimate.dataset.run]?.html ?? "");
    find("#choose").classList.remove("stale");
    return Object.values(runs).some((run) => run.state === "running");
  });
}

// Waits for one run, and shows its result; or else why not, on the screen that `back` names.
export function follow(goal, back) {
  find("[data-do=cancel]").value = back;
  watch(async (runs) => {
    const { state, text, size, bound, seconds, can_stop } = runs[goal];
    if (state === "done") return attempt(() => go("result", { goal }), goal);
    if (state !== "running") {
      if (current !== back) await go(back);
      else if (back === "choose") await compare();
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
