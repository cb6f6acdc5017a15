// Start a study and watch it.

import { AS_REPORT, call, curl, quoted, reportOf } from "./api.js";
import { byId, showError, showReport, whileBusy } from "./view.js";

export async function listStudies() {
  const { studies } = await (await call("v1/studies")).json();
  const select = byId("study");
  select.replaceChildren(...studies.map(({ name, title }) => new Option(`${name}: ${title}`, name)));
  select.onchange = () => (byId("source").textContent = studies[select.selectedIndex].source);
  select.onchange();
}

function showProgress({ status, progress: { done, total, seconds_left: left } }) {
  Object.assign(byId("running").querySelector("progress"), { max: total, value: done });
  const time = left === null ? "" : `, about ${left < 90 ? `${Math.ceil(left)} s` : `${Math.round(left / 60)} min`} left`;
  const count = `${done.toLocaleString("en")} of ${total.toLocaleString("en")} replications${time}`;
  byId("study-status").textContent = status === "queued" ? "Waiting for a worker…" : count;
}

async function run() {
  const path = `v1/studies/${byId("study").value}`;
  const body = JSON.stringify({ replications: byId("replications").valueAsNumber }); // null if left empty
  byId("study-result").hidden = true;
  byId("study-status").textContent = "";
  try {
    const job = await (await call(path, { method: "POST", body })).json();
    byId("cancel").onclick = () =>
      call(`v1/jobs/${job.id}/cancel`, { method: "POST" }).catch((problem) => showError(problem, "study"));
    byId("running").hidden = false;
    const html = await reportOf(job, showProgress);
    byId("study-status").textContent = html ? "Finished." : "Cancelled.";
    const commands = [curl(path, "-d", quoted(body)), curl(`v1/jobs/${job.id}/result`, AS_REPORT)];
    if (html) showReport(byId("study-result"), html, commands.join("\n"));
    else byId("start").focus();
  } catch (problem) {
    byId("study-status").textContent = "";
    showError(problem, "study");
  }
  byId("running").hidden = true;
}

byId("study-form").onsubmit = () => whileBusy(byId("start"), run);
