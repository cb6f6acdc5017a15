// The options of the chosen operation, and the request that they make.

import { AS_REPORT, curl, quoted, spelt, upload } from "./api.js";
import { fields } from "./fields.js";
import { Run } from "./run.js";
import { forms, propertiesOf } from "./schema.js";
import { adoptSeries, resetSeries, seriesOptions, showSeries } from "./series.js";
import { byId } from "./view.js";

// The file and the list of series stand for these.
const ELSEWHERE = [...byId("series-error").dataset.for.split(" "), "index", "units", "day_first", "charts"];
const SAMPLE = ["start", "end", "missing", "trend", "seasonal", "outliers", "breaks"];
const IN_VIEW = ["method", "methods", "test", "filter", "model", "bandwidth", "rank", "lags", "case", "criterion", "asymmetric", "top", "holdout", "window", "time_effects", "shift", "max_breaks", "calibration_end", "detector"];

const run = new Run(byId("model"), byId("result"), follow);
let options = {};
let source = null; // the operation, and the files as they were read
let found = null; // what they hold

export function resetModel({ y, x, transform, ...rest }) {
  resetSeries({ y, x, transform });
  [options, source] = [rest, null];
  run.forget();
}

export function hideModel() {
  byId("model").hidden = true;
  run.outdate();
}

export function showModel(read, preview) {
  const { series, units, span } = (found = preview);
  // `method` or `lags` mean something else to another operation.
  if (source && source.operation !== read.operation) {
    for (const name of Object.keys(options)) if (!forms.shared.includes(name)) delete options[name];
  }
  source = read;
  const properties = structuredClone(propertiesOf(forms.operations[read.operation]));
  [properties.start.default, properties.end.default] = span;
  if (units.length && properties.exclude_units) properties.exclude_units.items = { enum: units };
  const fill = (id, names) => byId(id).replaceChildren(...fields(properties, names, options, () => run.outdate()));
  const placed = [...ELSEWHERE, ...SAMPLE, ...IN_VIEW];
  fill("sample", SAMPLE);
  fill("own", IN_VIEW.filter((name) => name in properties));
  fill("further", Object.keys(properties).filter((name) => !placed.includes(name)));
  showSeries(series, properties, () => run.outdate());
  byId("model").hidden = false;
  run.outdate();
}

// The form takes the change first, so that it still says what the report does.
async function follow({ options: { y, x, exog, restricted_exog, transform, ...rest }, route }) {
  if (route) {
    byId("operation").value = route.replace("/v1/", "");
    await byId("operation").onchange();
    if (byId("model").hidden) return; // that operation could not read the file
  }
  if (rest.breaks) rest.breaks = rest.breaks.map((each) => (typeof each === "object" ? each : { at: each }));
  Object.assign(options, rest);
  adoptSeries({ y: y && [y], x, exog, restricted_exog }, transform);
  showModel(source, found);
  run.start(request);
}

function request() {
  const { operation, files, example, reading } = source;
  const all = structuredClone({ ...seriesOptions(), ...options, ...reading });
  const query = String(new URLSearchParams(spelt(all))).replaceAll("%2C", ",");
  const body = files.map(({ name }) =>
    files.length > 1 ? `-F ${quoted(`file=@${JSON.stringify(name)}`)}` : `--data-binary ${quoted(`@${name}`)}`,
  );
  const command = curl(`v1/${operation}${query && "?"}${query}`, ...body, AS_REPORT);
  return {
    name: operation.replace("/", "-"),
    holdsData: true,
    send: (details) => upload(`v1/${operation}`, files, all, details),
    commands: () => (example ? [curl(`examples/${files[0].name}`, "-O"), command] : [command]),
  };
}

byId("model").onsubmit = () => run.start(request);
