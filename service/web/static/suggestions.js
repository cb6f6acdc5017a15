// What a report or an error suggests, as buttons.

import { element, prose } from "./view.js";

export function suggestedIn(html) {
  const items = new DOMParser().parseFromString(html, "text/html").querySelectorAll(".suggestions li");
  return [...items].map(({ dataset: { reason, options, route } }) => ({ reason, options: JSON.parse(options), route }));
}

export function showSuggestions(place, suggestions, follow) {
  const button = (each) => element("button", { type: "button", onclick: () => follow(each) }, element("span", {}, ...prose(each.reason)));
  place.replaceChildren(element("span", { className: "muted small" }, "Run again with one change"), ...suggestions.map(button));
  place.hidden = !suggestions.length;
}
