// Talking to the server, one action at a time.
export const find = (selector) => document.querySelector(selector);
export const all = (selector) => [...document.querySelectorAll(selector)];

let queue = Promise.resolve();
const waiting = new Set();

export async function post(path, body, method = "POST") {
  // The secret that names this tab's work outlasts a reload, and is in no cookie or address.
  const headers = { "X-Pairwell-Tab": sessionStorage.token ?? "" };
  const response = await fetch(path, { method, headers, body }).catch(() => {
    throw new Error("pairwell is no longer running. Start it again, and reload this page.");
  });
  if (response.status === 410) dispatchEvent(new Event("forgotten"));
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export const send = (path, fields) => post(path, new URLSearchParams(fields));
export const ask = async (path, fields) => (await send(path, fields)).text();

// Writing the same again would lose the focus, and make a screen reader speak.
export function put(element, html) {
  if (element.shown !== html) element.innerHTML = element.shown = html;
}

// Runs actions in turn, says so if one takes a while, and shows what goes wrong.
// A second click on a control whose action is still waiting does nothing.
export function attempt(action, control = Symbol(), doing = "One moment…") {
  if (waiting.has(control)) return;
  waiting.add(control);
  find("main").ariaBusy = true;
  queue = queue.then(async () => {
    for (const alert of all("[role=alert]")) alert.textContent = "";
    const notice = setTimeout(() => (find("#busy").textContent = doing), 600);
    await Promise.resolve().then(action).catch(complain);
    clearTimeout(notice);
    find("#busy").textContent = "";
    waiting.delete(control);
    find("main").ariaBusy = waiting.size > 0;
  });
}

export function complain(error) {
  (find("#panel[open] [role=alert]") ?? find("#error")).textContent = error.message;
}
