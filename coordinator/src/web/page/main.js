// The status page: it keeps the token, asks for status.json every second, and shows what comes.

import { faultList, summary, workerTable } from "./cluster.js";
import { find, update } from "./dom.js";
import { moment } from "./format.js";
import { jobInFull, jobList, progress } from "./jobs.js";

const INTERVAL = 1000;
const INTERVAL_WHILE_HIDDEN = 10_000;
const PATIENCE = 15_000;
const TOKEN = "shellcount-token";

/** @type {import("./status.d.ts").Snapshot | null} */
let snapshot = null;
const view = { logarithmic: false, copied: false };
let requests = 0;
let timer = 0;

/** Takes the token out of the address bar, where a screenshot would show it. Only this tab keeps it. */
function keepToken() {
  const token = new URLSearchParams(location.search).get("token");
  if (token === null) return;
  sessionStorage.setItem(TOKEN, token);
  history.replaceState(null, "", location.pathname + location.hash);
}

function render() {
  find("main").hidden = snapshot === null;
  update(find("#summary"), snapshot === null ? [] : summary(snapshot));
  if (snapshot === null) return;
  const card = find("#job");
  const plotWidth = Math.max(card.clientWidth - 2 * parseFloat(getComputedStyle(card).paddingLeft), 200);
  update(find("#jobs"), jobList(snapshot));
  update(card, jobInFull(snapshot, { ...view, plotWidth }));
  update(find("#workers"), workerTable(snapshot));
  update(find("#faults"), faultList(snapshot));

  const { job } = snapshot;
  const share = job?.state === "running" ? progress(job)?.share : undefined;
  const news = share === undefined ? job?.state : `${Math.floor(100 * share)}%`;
  document.title = job === null ? "shellcount" : `${news} · ${job.name} · shellcount`;
}

/**
 * @param {string} token
 * @returns {Promise<{status: import("./status.d.ts").Snapshot} | {trouble: string} | "refused">}
 */
async function ask(token) {
  if (!/^[!-~]+$/.test(token)) return "refused";
  const job = /^#job-(\d{1,15})$/.exec(location.hash)?.[1];
  try {
    const response = await fetch(job === undefined ? "status.json" : `status.json?job=${job}`, {
      headers: { Authorization: `Bearer ${token}` },
      signal: AbortSignal.timeout(PATIENCE),
    });
    if (response.status === 401) return "refused";
    return response.ok ? { status: await response.json() } : { trouble: await response.text() };
  } catch {
    const age = snapshot === null ? "" : ` What is below is from ${moment(snapshot.now)}.`;
    return { trouble: `The coordinator does not answer. The page keeps trying.${age}` };
  }
}

async function refresh() {
  clearTimeout(timer);
  const request = ++requests;
  const token = sessionStorage.getItem(TOKEN) ?? "";
  const reply = await ask(token);
  if (request !== requests) return;

  const trouble = reply !== "refused" && "trouble" in reply ? reply.trouble : null;
  find("#trouble").hidden = trouble === null;
  update(find("#trouble"), [trouble]);
  find("main").classList.toggle("stale", trouble !== null);
  find("#gate").hidden = reply !== "refused";
  find("#refused").hidden = token === "";
  if (reply === "refused") {
    snapshot = null;
  } else {
    if ("status" in reply) snapshot = reply.status;
    timer = setTimeout(refresh, document.hidden ? INTERVAL_WHILE_HIDDEN : INTERVAL);
  }
  // Stay with this job when it ends and so is no longer the first.
  if (snapshot?.job && location.hash === "") history.replaceState(null, "", `#job-${snapshot.job.id}`);
  render();
}

async function copyAnswer() {
  const answer = find("#answer");
  try {
    await navigator.clipboard.writeText(answer.textContent ?? "");
    view.copied = true;
  } catch {
    // Over plain HTTP to another host, a page has only the older way to the clipboard.
    getSelection()?.selectAllChildren(answer);
    view.copied = document.execCommand("copy");
  }
  render();
  setTimeout(() => {
    view.copied = false;
    render();
  }, 2000);
}

find("main").addEventListener("click", ({ target }) => {
  const action = target instanceof HTMLElement ? target.dataset.action : undefined;
  if (action === "copy") copyAnswer();
  if (action === "linear" || action === "log") {
    view.logarithmic = action === "log";
    render();
  }
});
find("#gate").addEventListener("submit", (event) => {
  event.preventDefault();
  const field = /** @type {HTMLInputElement} */ (find("#token"));
  sessionStorage.setItem(TOKEN, field.value.trim());
  field.value = "";
  refresh();
});
addEventListener("hashchange", refresh);
addEventListener("resize", render);
document.addEventListener("visibilitychange", refresh);

keepToken();
refresh();
