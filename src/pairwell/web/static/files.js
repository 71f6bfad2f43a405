// Files coming in and going out, and starting or giving up a job.
import { clearScreens, current, follow, go, show } from "./screens.js";
import { ask, attempt, find, post, send } from "./server.js";

function forget() {
  delete sessionStorage.token;
  clearScreens();
  show("start");
}

// Asks whether to give up the present job, if there is one.
async function mayGiveUp() {
  if (!sessionStorage.token) return true;
  const dialog = find("#sure");
  dialog.returnValue = "";
  dialog.showModal();
  await new Promise((resolve) => (dialog.onclose = resolve));
  return dialog.returnValue === "yes";
}

export async function restart() {
  if (!(await mayGiveUp())) return;
  await post("/tab", null, "DELETE");
  forget();
}

// Fills a new workspace, and keeps the old one unless that succeeds.
export async function begin(fill) {
  if (!(await mayGiveUp())) return;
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
  clearScreens();
  await (run ? follow(run, "check") : go("check"));
}

export async function upload(files, role = "") {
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

export async function save(name, response) {
  const href = URL.createObjectURL(await (await response).blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

addEventListener("forgotten", forget);

addEventListener("change", ({ target }) => {
  if (target.type !== "file") return;
  const files = [...target.files];
  target.value = "";
  if (files.length) attempt(() => upload(files, target.dataset.role), files, "Reading…");
});

for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    const files = [...event.dataTransfer.files];
    if (type === "drop" && files.length) attempt(() => upload(files), files, "Reading…");
  });
}
