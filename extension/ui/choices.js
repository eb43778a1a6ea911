// What is under "Advanced". The wording of the strengths comes from the host.

import { byId, element } from "./page.js";

/** Draws the strength and the language in `place`, which is inside a form. @param {Element} place @param {TabStatus} status */
function drawStrength(place, { strengths, languages }) {
  /** @param {boolean} weak */
  const options = (weak) => strengths.filter((each) => each.weak === weak).map(({ scheme, label }) => new Option(label, scheme));
  const scheme = element("select", { name: "scheme" }, ...options(false), element("optgroup", { label: "For study only" }, ...options(true)));
  const language = element("select", { name: "lang" }, new Option("Automatic", ""), ...languages.map(({ code, name }) => new Option(name, code)));
  const meaning = element("p", { id: `${place.closest("form")?.id}-meaning`, className: "hint", ariaLive: "polite" });
  scheme.setAttribute("aria-describedby", meaning.id);

  function explain() {
    const chosen = strengths.find((each) => each.scheme === scheme.value) ?? strengths[0];
    meaning.textContent = chosen.text;
    meaning.classList.toggle("problem", chosen.weak);
    language.disabled = !chosen.needsLanguage;
  }
  scheme.addEventListener("change", explain);
  place.append(element("div", { className: "pair" }, element("label", {}, "Strength ", scheme), element("label", {}, "Language ", language)), meaning);
  explain();
}

/** Fills in the forms, once. @param {TabStatus} status */
export function drawChoices(status) {
  for (const place of document.querySelectorAll("[data-advanced]:empty")) {
    place.append(byId("advanced", HTMLTemplateElement).content.cloneNode(true));
  }
  for (const place of document.querySelectorAll("[data-strength]:empty")) drawStrength(place, status);
}
