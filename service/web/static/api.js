// Calls to the service, and the same calls as curl commands.

const KEY = "cointegrate-api-key";
export const setKey = (key) => sessionStorage.setItem(KEY, key);
export const hasKey = () => Boolean(sessionStorage.getItem(KEY));

export class Problem extends Error {
  constructor({ status = 0, code = "", detail, errors = [], suggestions = [] }) {
    super(detail);
    Object.assign(this, { status, code, errors, suggestions });
  }
}

export async function call(path, { headers = {}, ...request } = {}) {
  if (hasKey()) headers = { ...headers, Authorization: `Bearer ${sessionStorage.getItem(KEY)}` };
  const response = await fetch(path, { ...request, headers }).catch(() => {
    throw new Problem({ detail: "The service did not answer. Check that it is running, then try again." });
  });
  if (response.ok) return response;
  const fallback = { status: response.status, detail: `The service answered with status ${response.status}.` };
  throw new Problem({ ...fallback, ...(await response.json().catch(() => ({}))) });
}

// Options as the texts that go with a file. A list of plain words is spelt with commas, to be easy to read.
export function spelt(options) {
  const isPlain = (value) => Array.isArray(value) && value.length && value.every((item) => item.match?.(/^[\w.-]+$/));
  const text = (value) => (typeof value === "object" && !isPlain(value) ? JSON.stringify(value) : String(value));
  return Object.entries(options).map(([name, value]) => [name, text(value)]);
}

// The options go in the body, since a few hundred names would be too long for a URL.
export function upload(path, files, options, request) {
  const body = new FormData();
  for (const file of files) body.append("file", file);
  for (const [name, text] of spelt(options)) body.append(name, text);
  return call(path, { method: "POST", body, ...request });
}

export const quoted = (word) => (/^[\w@=./:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

// The key is left to a variable, so that the command is safe to share.
export function curl(path, ...words) {
  const key = hasKey() && path.startsWith("v1/") ? ['-H "Authorization: Bearer $COINTEGRATE_API_KEY"'] : [];
  return ["curl", quoted(new URL(path, document.baseURI).href), ...key, ...words].join(" ");
}

export const AS_REPORT = "-H 'Accept: text/html' -o report.html";
