// The choices that go with a new key. Their wording comes from the host.

import { byId, element } from "./page.js";

/** Draws the strength and the language in `place`, which is inside a form. @param {Element} place @param {TabStatus} status */
function drawStrength(place, { strengths, languages }) {
  /** @param {boolean} weak */
  const options = (weak) => strengths.filter((each) => each.weak === weak).map(({ scheme, label }) => new Option(label, scheme));
  const scheme = element("select", { name: "scheme" }, ...options(false), element("optgroup", { label: "For study only" }, ...options(true)));
  const language = element("select", { name: "lang" }, ...languages.map(({ code, name }) => new Option(name, code)), new Option("Another", ""));
  const languageField = element("label", {}, "Language ", language);
  const meaning = element("p", { id: `${place.closest("form")?.id}-meaning`, className: "hint", ariaLive: "polite" });
  scheme.setAttribute("aria-describedby", meaning.id);

  const strongest = strengths.find(({ weak, needsLanguage }) => !weak && !needsLanguage)?.scheme ?? "";
  if (place.matches("[data-strongest]")) scheme.value = strongest;

  function explain() {
    const chosen = strengths.find((each) => each.scheme === scheme.value) ?? strengths[0];
    meaning.textContent = chosen.text;
    meaning.classList.toggle("problem", chosen.weak);
    language.disabled = !chosen.needsLanguage && language.value !== "";
  }
  scheme.addEventListener("change", () => {
    language.value ||= languages[0].code;
    explain();
  });
  language.addEventListener("change", () => {
    // Arrow keys pass through the options, so the choice must be as easy to undo.
    if (language.value === "") scheme.value = strongest;
    else if (scheme.value === strongest) scheme.value = strengths[0].scheme;
    explain();
  });
  place.append(element("div", { className: "pair" }, element("label", {}, "Strength ", scheme), languageField), meaning);
  explain();
}

/** Fills in the forms, once. @param {TabStatus} status */
export function drawChoices(status) {
  for (const place of document.querySelectorAll("[data-strength]:empty, [data-choices]:empty")) {
    drawStrength(place, status);
    if (place.matches("[data-choices]")) place.append(byId("passphrase-choice", HTMLTemplateElement).content.cloneNode(true));
  }
}
