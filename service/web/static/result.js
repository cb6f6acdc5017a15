// A report, with its downloads and its curl command.

import { clearErrors, element, showError } from "./view.js";

export function showResult(panel, name, html, fetchAs, command) {
  const [frame, code, copy, error] = ["iframe", "pre", ".copy", ".error"].map((each) => panel.querySelector(each));
  panel.hidden = false;
  code.textContent = command;
  panel.querySelector(".papers").hidden = !html.includes('<meta name="paper"');
  for (const button of panel.querySelectorAll("[data-type]")) {
    const { type, ending, paper } = button.dataset;
    button.hidden = Boolean(paper) && !html.includes(`<meta name="paper" content="${paper}"`);
    button.onclick = async () => {
      if (button.ariaDisabled) return;
      button.ariaDisabled = "true";
      clearErrors(panel);
      try {
        save(type === "text/html" ? new Blob([html], { type }) : await (await fetchAs(type)).blob(), `${paper ?? name}.${ending}`);
      } catch (problem) {
        showError(problem, error);
      } finally {
        button.ariaDisabled = null;
      }
    };
  }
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
    body.querySelector(".suggestions")?.remove(); // the page has them as buttons
    const fit = () => (frame.style.height = `${body.offsetHeight + 4}px`);
    new ResizeObserver(fit).observe(body);
    fit();
    panel.querySelector("h2").focus({ preventScroll: true });
    panel.scrollIntoView();
  };
  frame.srcdoc = html;
}

function save(blob, download) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000); // some browsers read it only after asking where to save
}
