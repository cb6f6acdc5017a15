// From a file to its report.

import { AS_REPORT, Problem, call, curl, quoted, reportOf, upload } from "./api.js";
import { byId, clearErrors, element, showError, showReport, whileBusy } from "./view.js";

const PREVIEW_COLUMNS = 12;
const MOST_TICKED = 4;

let source = null; // the files, and the example that they are, if any
let readWith = []; // the reading options behind the preview
let turn = 0; // an answer to an earlier choice of data is dropped

const filledIn = (form) => [...new FormData(byId(form))].filter(([, value]) => value !== "");

function choose(files, example) {
  if (!files.length) return;
  source = { files, example };
  byId("reading").reset();
  byId("reading-options").open = false;
  read();
}

export async function read() {
  if (!source) return;
  const mine = ++turn;
  clearErrors();
  for (const id of ["preview", "model", "analysis"]) byId(id).hidden = true;
  const names = source.files.map((file) => file.name).join(", ");
  byId("reading-status").textContent = `Reading ${names}…`;
  readWith = filledIn("reading");
  try {
    const table = await (await upload(`v1/tables?${new URLSearchParams(readWith)}`, source.files)).json();
    if (mine !== turn) return;
    showTable(names, table);
    offerSeries(Object.keys(table.series));
  } catch (problem) {
    if (mine !== turn) return;
    byId("reading-status").textContent = `${names} could not be read.`;
    byId("reading-options").hidden = false;
    showError(problem, "file");
  }
}

function showTable(files, { index, series, notes }) {
  const names = Object.keys(series).slice(0, PREVIEW_COLUMNS);
  const length = series[names[0]].length;
  const rows = length > 6 ? [0, 1, 2, null, length - 2, length - 1] : [...Array(length).keys()];
  const line = (tag, first, rest) =>
    element("tr", {}, element(tag, {}, first), ...rest.map((text) => element(tag, { className: "number" }, text)));
  const body = rows.map((row) =>
    row === null
      ? line("td", "⋮", names.map(() => ""))
      : line("td", index?.[row] ?? row + 1, names.map((name) => series[name][row] ?? "missing")),
  );
  const preview = byId("preview");
  preview
    .querySelector("table")
    .replaceChildren(element("thead", {}, line("th", index ? "Period" : "Row", names)), element("tbody", {}, ...body));
  const count = Object.keys(series).length;
  const remarks = [
    ...notes.map((note) => note.message),
    count > names.length && `The first ${names.length} series are shown.`,
    source.example?.credit,
  ];
  preview.querySelector("ul").replaceChildren(...remarks.filter(Boolean).map((text) => element("li", {}, text)));
  byId("reading-status").textContent = `${files}: ${count} series, ${length.toLocaleString("en")} rows`;
  preview.hidden = byId("reading-options").hidden = false;
}

function offerSeries(names) {
  const { example } = source;
  const ticked = example?.x.split(",") ?? names.slice(1, names.length > MOST_TICKED + 1 ? 2 : undefined);
  byId("model").reset();
  byId("y").replaceChildren(...names.map((name) => new Option(name, name, false, name === example?.y)));
  byId("x").replaceChildren(
    ...names.map((name) => {
      const box = element("input", { type: "checkbox", name: "x", value: name, checked: ticked.includes(name) });
      return element("label", {}, box, name);
    }),
  );
  if (example?.transform === "log") byId("transform").value = "log";
  keepYOutOfX();
  byId("model").hidden = false;
}

// If the new y was an x, the old y takes its place.
function keepYOutOfX() {
  const boxes = [...byId("x").querySelectorAll("input")];
  const [before, now] = [boxes.find((box) => box.disabled), boxes.find((box) => box.value === byId("y").value)];
  if (before) before.checked = now.checked;
  now.checked = false;
  for (const box of boxes) box.parentElement.hidden = box.disabled = box === now;
}

function asCurl(path, { files, example }, isJob) {
  const body = files.map(({ name }) =>
    files.length > 1 ? `-F ${quoted(`file=@${JSON.stringify(name)}`)}` : `--data-binary ${quoted(`@${name}`)}`,
  );
  const fetching = example ? [curl(`examples/${files[0].name}`, "-O")] : [];
  return [...fetching, curl(path, ...body, isJob ? "-H 'Prefer: respond-async'" : AS_REPORT)].join("\n");
}

async function analyze() {
  const [mine, { files }, model] = [turn, source, filledIn("model")];
  const path = `v1/analyze?${new URLSearchParams([...model, ...readWith])}`;
  byId("analyze-status").textContent = "Testing, estimating and calibrating…";
  try {
    if (!model.some(([name]) => name === "x")) {
      const detail = byId("y").length > 1 ? "Tick at least one series." : "A relation needs a second series.";
      throw new Problem({ errors: [{ pointer: "/x", detail }] });
    }
    const response = await upload(path, files, { Accept: "text/html" }).catch((problem) => {
      if (problem.code !== "too_heavy_to_wait") throw problem;
      return upload(path, files, { Prefer: "respond-async" });
    });
    const isJob = response.status === 202;
    const html = await (isJob ? reportOf(await response.json()) : response.text());
    if (html && mine === turn) showReport(byId("analysis"), html, asCurl(path, source, isJob));
  } catch (problem) {
    if (mine === turn) showError(problem, "analyze");
  }
  byId("analyze-status").textContent = "";
}

for (const button of document.querySelectorAll("[data-example]")) {
  button.onclick = async () => {
    const name = `${button.dataset.example}.csv`;
    try {
      choose([new File([await (await call(`examples/${name}`)).blob()], name)], button.dataset);
    } catch (problem) {
      showError(problem, "file");
    }
  };
}
byId("file").onchange = ({ target }) => {
  choose([...target.files]);
  target.value = ""; // so that the same file can be chosen again
};
// The whole window takes a drop, or a near miss would leave the page.
document.ondragover = document.ondragleave = document.ondrop = (event) => {
  event.preventDefault();
  byId("drop").classList.toggle("over", event.type === "dragover");
  if (event.type === "drop") choose([...event.dataTransfer.files]);
};
byId("y").onchange = keepYOutOfX;
byId("model").onchange = () => byId("analysis").classList.add("stale");
byId("reading").onsubmit = read;
byId("model").onsubmit = () => whileBusy(byId("analyze"), analyze);
