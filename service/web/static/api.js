// Calls to the service, and the same calls as curl commands.

const KEY = "cointegrate-api-key";
export const setKey = (key) => sessionStorage.setItem(KEY, key);
export const hasKey = () => Boolean(sessionStorage.getItem(KEY));

export class Problem extends Error {
  constructor({ status = 0, code = "", detail, errors = [] }) {
    super(detail);
    Object.assign(this, { status, code, errors });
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

export function upload(path, files, headers) {
  const body = new FormData();
  for (const file of files) body.append("file", file);
  return call(path, { method: "POST", body, headers });
}

// The job's report, or null if it was cancelled.
export async function reportOf(job, onProgress = () => {}) {
  while (job.status === "queued" || job.status === "running") {
    onProgress(job);
    await new Promise((resolve) => setTimeout(resolve, 300));
    job = await (await call(`v1/jobs/${job.id}`)).json();
  }
  if (job.error) throw new Problem(job.error);
  if (job.status === "cancelled") return null;
  return (await call(`v1/jobs/${job.id}/result`, { headers: { Accept: "text/html" } })).text();
}

export const quoted = (word) => (/^[\w@=./:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

// The key is left to a variable, so that the command is safe to share.
export function curl(path, ...words) {
  const key = hasKey() && path.startsWith("v1/") ? ['-H "Authorization: Bearer $COINTEGRATE_API_KEY"'] : [];
  return ["curl", quoted(new URL(path, document.baseURI).href), ...key, ...words].join(" ");
}

export const AS_REPORT = "-H 'Accept: text/html' -o report.html";
