// The series of a file, each with its plot, its role and its transform.

import { Problem } from "./api.js";
import { choicesIn } from "./schema.js";
import { byId, counted, element, select } from "./view.js";
import { wordFor } from "./words.js";

const MOST_SHOWN = 40;
const MOST_WITHOUT_SEARCH = 6;
const ROLES = { y: "Explained (y)", x: "Regressor (x)", exog: "Covariate (exog)", restricted_exog: "In the relations only" };

let series = [];
let properties; // of the operation's request
let chosen = null; // name to role, once the user has overruled the service
let forAll = "none";
let transforms = new Map(); // of the series that differ from `forAll`
let refreshers = [];
let onChange;

const roleOf = ({ name, role }) => (chosen ? (chosen.get(name) ?? "") : role);
const having = (role) => series.filter((each) => roleOf(each) === role).map(({ name }) => name);
const transformOf = (each) => transforms.get(each.name) ?? (["exog", ""].includes(roleOf(each)) ? "none" : forAll);
const offered = () => Object.keys(ROLES).filter((role) => role in properties);
const needsY = () => series.some(({ role }) => role === "y");
const kinds = () => choicesIn(properties.transform).map((kind) => [kind, wordFor("transform", kind)]);

export function resetSeries({ y, x, transform = "none" }) {
  chosen = y ? new Map([[y, "y"], ...x.map((name) => [name, "x"])]) : null;
  [forAll, transforms] = [transform, new Map()];
  byId("find").value = "";
}

// A suggestion gives the whole of each role that it changes. The order of x matters to a VECM.
export function adoptSeries(roles, transform) {
  for (const [role, names] of Object.entries(roles).filter(([, names]) => names)) {
    chosen ??= new Map(series.map(({ name, role }) => [name, role]));
    for (const name of having(role)) chosen.set(name, "");
    for (const name of names) chosen.set(name, role);
  }
  const place = ({ name }) => (roles.x ?? []).indexOf(name);
  series.sort((a, b) => place(a) - place(b));
  if (typeof transform === "string") [forAll, transforms] = [transform, new Map()];
  else if (transform) [forAll, transforms] = ["none", new Map(Object.entries(transform))];
}

export function showSeries(found, requestProperties, changed) {
  [series, properties, onChange] = [found, requestProperties, changed];
  if (chosen) {
    const names = new Set(series.map(({ name }) => name));
    const stillHolds = [...chosen].every(([name, role]) => names.has(name) && (!role || role in properties));
    if (!stillHolds) chosen = null;
  }
  const setAll = (kind) => {
    [forAll, transforms] = [kind, new Map()];
    refresh();
  };
  byId("transform").replaceWith(select(kinds(), forAll, setAll, { id: "transform" }));
  byId("many").hidden = series.length <= MOST_WITHOUT_SEARCH;
  list();
}

// Nothing about a role is sent until the user changes one.
export function seriesOptions() {
  const options = {};
  if (chosen) {
    // The service would fill a missing y with a series that is shown as unused.
    if (!having("y").length && (needsY() || !having("x").length)) {
      const detail = needsY() ? "Choose the series to explain (y)." : "Choose the series to use.";
      throw new Problem({ errors: [{ pointer: "/y", detail }] });
    }
    for (const role of offered()) if (role === "x" || having(role).length) options[role] = having(role);
    if (options.y) [options.y] = options.y;
  }
  const changed = series.filter((each) => roleOf(each) && transformOf(each) !== "none");
  if (!changed.length) return options;
  const map = Object.fromEntries(changed.map((each) => [each.name, transformOf(each)]));
  return { ...options, transform: transforms.size ? map : forAll };
}

function assign(each, role) {
  chosen ??= new Map(series.map(({ name, role }) => [name, role]));
  if (role === "y") for (const name of having("y")) chosen.set(name, roleOf(each)); // the two change places
  chosen.set(each.name, role);
  refresh();
}

function refresh() {
  describe();
  onChange();
}

function describe() {
  for (const each of refreshers) each();
  const some = (names) => (names.length > 6 ? `${names.slice(0, 5).join(", ")} and ${names.length - 5} more` : names.join(", "));
  const parts = offered().filter((role) => having(role).length).map((role) => `${role}: ${some(having(role))}`);
  byId("roles").textContent = `${chosen ? "Chosen" : "By default"}, ${parts.join("; ") || "none"}.`;
  byId("default-roles").hidden = !chosen;
}

function list() {
  const wanted = byId("find").value.trim().toLowerCase();
  const matching = series.filter(({ name }) => name.toLowerCase().includes(wanted));
  matching.sort((a, b) => !roleOf(a) - !roleOf(b));
  refreshers = [];
  byId("series").replaceChildren(...matching.slice(0, MOST_SHOWN).map(row));
  const rest = `The first ${MOST_SHOWN} of ${counted(matching.length, "series", "series")} are shown. Find the others by name.`;
  byId("unlisted").textContent = matching.length > MOST_SHOWN ? rest : matching.length ? "" : "No series has that name.";
  describe();
}

function row(each) {
  const { name, path, ends, missing } = each;
  const plot = byId("plot").content.firstElementChild.cloneNode(true);
  plot.ariaLabel = `Plot of ${name}`;
  plot.firstElementChild.setAttribute("d", path);
  const roles = [...offered().map((role) => [role, role === "x" && !needsY() ? "Included (x)" : ROLES[role]]), ["", "Not used"]];
  const role = select(roles, "", (value) => assign(each, value), { ariaLabel: `Role of ${name}` });
  const setKind = (kind) => {
    transforms.set(name, kind);
    refresh();
  };
  const transform = select(kinds(), "", setKind, { ariaLabel: `Transform of ${name}` });
  const gaps = missing && element("span", { className: "muted small" }, `${missing.toLocaleString("en")} missing`);
  const captions = ends.map(([at, value]) => element("span", {}, `${at}: ${Number(value.toPrecision(7))}`));
  const whole = element(
    "li",
    {},
    element("div", { className: "name" }, element("strong", {}, name), gaps),
    element("figure", {}, plot, element("figcaption", { className: "muted" }, ...captions)),
    element("div", { className: "choices" }, role, transform),
  );
  refreshers.push(() => {
    whole.dataset.role = role.value = roleOf(each);
    Object.assign(transform, { value: transformOf(each), disabled: !roleOf(each) });
  });
  return whole;
}

byId("find").oninput = list;
byId("find").onkeydown = (event) => event.key !== "Enter"; // it would run the form
byId("no-roles").onclick = () => {
  chosen = new Map();
  refresh();
};
byId("default-roles").onclick = () => {
  chosen = null;
  refresh();
  byId("transform").focus();
};
