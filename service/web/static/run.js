// Run a form's request as a job, and follow it. The job keeps the result, so no download computes it again.

import { Problem, call } from "./api.js";
import { showResult } from "./result.js";
import { showSuggestions, suggestedIn } from "./suggestions.js";
import { clearErrors, counted, showError } from "./view.js";

const NO_JOBS_NOW = ["queue_full", "job_store_unavailable"];
const SECONDS_OF_PATIENCE = 3;

function progressOf({ status, progress: { done, total, seconds_left: left } }, seconds) {
  const time = (count) => (count < 90 ? `${Math.ceil(count)} s` : `${Math.round(count / 60)} min`);
  if (status === "queued") return "Waiting for a worker…";
  if (total === 1) return `Working, ${time(seconds)} so far…`;
  return `${done.toLocaleString("en")} of ${counted(total, "replication")}${left === null ? "" : `, about ${time(left)} left`}`;
}

export class Run {
  #work = null; // aborts what is under way
  #held = null; // the job that holds the user's data
  #isStale = false;

  // `follow` applies a suggestion to the form, and runs it again.
  constructor(form, panel, follow) {
    const parts = [".primary", ".running", "progress", ".status", ".cancel", ".direct", ".failure"];
    [this.button, this.running, this.bar, this.status, this.cancel, this.direct, this.failure] = parts.map((each) => form.querySelector(each));
    Object.assign(this, { form, panel, follow, remedies: form.querySelector(".suggested") });
    addEventListener("pagehide", ({ persisted }) => persisted || this.forget());
  }

  // The form no longer says what the report does.
  outdate() {
    this.#isStale = true;
    this.panel.classList.add("stale");
    this.remedies.hidden = true;
  }

  // Stop any work, and leave no copy of the user's data on the service.
  forget(status = "") {
    this.#work?.abort();
    if (this.#held) call(this.#held, { method: "DELETE", keepalive: true }).catch(() => {}); // it expires anyway
    this.#work = this.#held = null;
    this.panel.hidden = true;
    this.remedies.hidden = true;
    this.#show(status);
  }

  // `aria-disabled`, unlike `disabled`, keeps the keyboard's focus on the button.
  #show(status) {
    this.status.textContent = status;
    this.button.ariaDisabled = this.#work ? "true" : null;
    this.running.hidden = !this.#work;
    this.direct.hidden = true;
    this.bar.removeAttribute("value");
  }

  // `prepare` gives { name, holdsData, send, commands }. Only a request that `holdsData` can do without a job.
  async start(prepare, asJob = true) {
    if (this.#work) return;
    this.forget();
    clearErrors(this.form.closest(".part"));
    const { signal } = (this.#work = new AbortController());
    this.#isStale = false;
    this.#show("Working…");
    this.cancel.onclick = () => {
      this.forget("Cancelled.");
      this.button.focus();
    };
    this.direct.onclick = () => {
      this.cancel.onclick();
      this.start(prepare, false);
    };
    try {
      const request = prepare();
      const job = asJob && (await this.#finishedJob(request, signal));
      const fetchAs = (type, signal) => {
        const details = { headers: { Accept: type }, signal };
        return job ? call(`${job}/result`, details) : request.send(details);
      };
      const html = await (await fetchAs("text/html", signal)).text();
      signal.throwIfAborted();
      showResult(this.panel, request.name, html, fetchAs, request.commands(job).join("\n"));
      showSuggestions(this.panel.querySelector(".suggested"), suggestedIn(html), this.follow);
      this.panel.classList.toggle("stale", this.#isStale);
    } catch (problem) {
      if (signal.aborted) return;
      showError(problem, this.failure);
      this.form.querySelector(".error:not(:empty)")?.after(this.remedies);
      showSuggestions(this.remedies, this.#isStale ? [] : problem.suggestions, this.follow);
    } finally {
      if (!signal.aborted) {
        this.#work = null;
        this.#show("");
      }
    }
  }

  // The job's path, or null if the service takes no jobs now.
  async #finishedJob({ send, holdsData }, signal) {
    let job;
    try {
      job = await (await send({ headers: { Prefer: "respond-async" } })).json();
    } catch (problem) {
      if (holdsData && NO_JOBS_NOW.includes(problem.code)) return null;
      throw problem;
    }
    const [path, began] = [`v1/jobs/${job.id}`, performance.now()];
    if (signal.aborted) call(path, { method: "DELETE" }).catch(() => {});
    signal.throwIfAborted();
    this.#held = path;
    while (job.status === "queued" || job.status === "running") {
      const seconds = (performance.now() - began) / 1000;
      this.status.textContent = progressOf(job, seconds);
      this.direct.hidden = !(holdsData && job.status === "queued" && seconds > SECONDS_OF_PATIENCE);
      if (job.progress.total > 1) this.bar.value = job.progress.done / job.progress.total;
      await new Promise((resolve) => setTimeout(resolve, seconds < 2 ? 100 : 500));
      job = await (await call(path, { signal })).json();
    }
    if (job.status !== "succeeded") throw new Problem(job.error ?? { detail: "The job was cancelled." });
    if (!holdsData) this.#held = null;
    return path;
  }
}
