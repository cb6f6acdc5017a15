// What both halves of the page show. Text always goes in as text, never as HTML.

import { hasKey } from "./api.js";

export const byId = (id) => document.getElementById(id);

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function clearErrors() {
  for (const place of document.querySelectorAll(".error[id]")) place.textContent = "";
  for (const field of document.querySelectorAll("[aria-invalid]")) field.ariaInvalid = null;
}

// Each fault goes beside the control that its pointer names, or else beside `fallback`.
export function showError(problem, fallback) {
  if (problem.status === 401) {
    byId("key-form").hidden = false;
    byId("key-error").textContent = hasKey() ? "The service did not accept that key." : "Enter a key first.";
    return byId("key").focus();
  }
  const faults = problem.errors?.length ? problem.errors : [{ pointer: "", detail: problem.message }];
  for (const { pointer, detail } of faults) {
    const named = pointer.split("/")[1];
    const id = byId(`${named}-error`) ? named : fallback;
    byId(`${id}-error`).append(`${detail} `);
    byId(id).closest("details")?.setAttribute("open", "");
    if (id === named) byId(id).ariaInvalid = "true";
    byId(`${id}-error`).scrollIntoView({ block: "nearest" });
  }
}

// Unlike `disabled`, this keeps the keyboard's focus on the button.
export async function whileBusy(button, work) {
  if (button.ariaDisabled) return;
  button.ariaDisabled = "true";
  clearErrors();
  try {
    await work();
  } finally {
    button.ariaDisabled = null;
  }
}

export function showReport(panel, html, command) {
  const [frame, link, code, copy] = ["iframe", "a", "pre", ".copy"].map((each) => panel.querySelector(each));
  panel.hidden = false;
  panel.classList.remove("stale");
  code.textContent = command;
  URL.revokeObjectURL(link.href);
  link.href = URL.createObjectURL(new Blob([html], { type: "text/html" }));
  panel.querySelector(".print").onclick = () => frame.contentWindow.print();
  copy.textContent = "Copy as curl";
  copy.onclick = async () => {
    try {
      await navigator.clipboard.writeText(command);
      copy.textContent = "Copied";
    } catch {
      getSelection().selectAllChildren(code); // plain HTTP beyond localhost has no clipboard
      copy.textContent = document.execCommand("copy") ? "Copied" : "Selected: copy it";
    }
  };
  frame.onload = () => {
    const body = frame.contentDocument.body;
    const fit = () => (frame.style.height = `${body.offsetHeight + 4}px`);
    new ResizeObserver(fit).observe(body);
    fit();
    panel.querySelector("h2").focus({ preventScroll: true });
    panel.scrollIntoView();
  };
  frame.srcdoc = html;
}
