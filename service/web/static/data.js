// Choose files, have the service read them, and say how it did.

import { Problem, call, upload } from "./api.js";
import { fields } from "./fields.js";
import { hideModel, resetModel, showModel } from "./model.js";
import { forms, propertiesOf } from "./schema.js";
import { byId, clearErrors, counted, element, prose, showError } from "./view.js";

const READING = propertiesOf(forms.reading);

let source = null; // the files, the example that they are if any, and the options to read them with
let turn = 0; // an answer to an earlier choice is dropped

const isPanel = () => "units" in propertiesOf(forms.operations[byId("operation").value]);
const applies = (name) => !(isPanel() ? ["table", "aggregate"] : ["unit_column"]).includes(name);
const isAbout = ({ code, message }, name) =>
  code === "panel_read" ? name === "unit_column" : new RegExp(`\\bset \`?${name}\\b`, "i").test(message);

async function choose(given, example) {
  if (!given.length) return;
  // Copies, since a browser refuses to send a file again once it has been saved over.
  const copy = async (file) => new File([await file.arrayBuffer()], file.name);
  const files = await Promise.all(given.map(copy)).catch(() => null);
  if (!files) return showError(new Problem({ detail: "That could not be opened. Choose files, not a folder." }), byId("file-error"));
  if (example || source?.example || isPanel()) byId("operation").value = example?.operation ?? "analyze";
  source = { files, example, reading: {}, mayBePanel: !example };
  resetModel(JSON.parse(example?.options ?? "{}"));
  byId("lesson").textContent = example ? `${example.lesson} ${example.credit}` : "";
  byId("reading-options").open = false;
  hideModel();
  read();
}

export async function read() {
  if (!source) return;
  const [mine, { files, example }, operation] = [++turn, source, byId("operation").value];
  const names = files.map((file) => file.name).join(", ");
  const reading = Object.fromEntries(Object.entries(source.reading).filter(([name]) => applies(name)));
  clearErrors();
  byId("model").inert = true;
  byId("reading-status").textContent = `Reading ${names}…`;
  try {
    const found = await (await upload(`v1/preview/${operation}`, files, reading)).json();
    if (mine !== turn) return;
    if (source.mayBePanel && found.notes.some(({ code }) => code === "panel_data")) {
      byId("operation").value = "panel/analyze";
      return read();
    }
    const counts = [counted(found.series.length, "series", "series"), isPanel() && counted(found.units.length, "unit"), counted(found.rows, "row")];
    byId("reading-status").textContent = `${names}: ${counts.filter(Boolean).join(", ")}`;
    showReading(found.notes);
    showModel({ operation, files, example, reading }, found);
  } catch (problem) {
    if (mine !== turn) return;
    byId("reading-status").textContent = `${names} could not be read.`;
    hideModel();
    showReading([], problem.errors?.[0]?.pointer.slice(1));
    showError(problem, byId("file-error"));
  }
  byId("model").inert = false;
}

// An option comes out of the fold if it is set or at fault, or if a note offers it. That note then stands beside it.
function showReading(notes, atFault) {
  const focused = document.activeElement.closest("#reading [data-name]")?.dataset.name;
  const names = Object.keys(READING).filter(applies);
  const offering = (name) => notes.filter((note) => isAbout(note, name));
  const isUrgent = (name) => name in source.reading || name === atFault || offering(name).length;
  const urgent = names.filter(isUrgent);
  const made = (some) => fields(READING, some, source.reading, () => {});
  byId("urgent").replaceChildren(...made(urgent));
  byId("other-reading").replaceChildren(...made(names.filter((name) => !isUrgent(name))));
  urgent.forEach((name, at) => {
    const beside = offering(name).map((note) => element("p", { className: "note" }, ...prose(note.message)));
    byId("urgent").children[at].querySelector(".error").after(...beside);
  });
  const rest = notes.filter((note) => !urgent.some((name) => offering(name).includes(note)));
  byId("notes").replaceChildren(...rest.map((note) => element("li", {}, ...prose(note.message))));
  byId("reading").hidden = byId("task").hidden = false;
  byId("reading").querySelector(`[data-name="${focused}"] :is(input, select)`)?.focus();
}

for (const button of document.querySelectorAll("[data-example]")) {
  button.onclick = async () => {
    const name = `${button.dataset.example}.csv`;
    try {
      choose([new File([await (await call(`examples/${name}`)).blob()], name)], button.dataset);
    } catch (problem) {
      showError(problem, byId("file-error"));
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
byId("reading").onchange = read;
byId("operation").onchange = () => {
  source.mayBePanel = false; // the user's choice stands
  return read();
};
