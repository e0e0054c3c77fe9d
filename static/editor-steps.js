// RI 4.2's eight steps: where the analyst is, and what each still lacks.

const links = [...document.querySelectorAll(".steps a")];
const sections = links.map((link) => document.querySelector(link.hash));

function showPlace() {
  const line = document.querySelector(".steps").getBoundingClientRect().bottom + 60;
  const current = Math.max(0, sections.findLastIndex((section) => section.getBoundingClientRect().top < line));
  links.forEach((link, place) => link.setAttribute("aria-current", place === current ? "step" : "false"));
}

function markStep(link, state, mark) {
  link.className = state;
  link.querySelector("output").textContent = mark;
}

export function showProgress(faults, isCalculated) {
  const fields = faults.map((fault) => document.getElementById(`f-${fault.field}`));
  links.forEach((link, place) => {
    const section = sections[place];
    let lacking = fields.filter((field) => section.contains(field)).length;
    lacking += section.querySelectorAll(".example input:checked, .warning").length;
    // The warnings beside the result count against the last step, which states it.
    if (place === links.length - 1) lacking += document.querySelectorAll("#panel .warning:has([data-accept])").length;
    if (lacking) markStep(link, "lacks", `⚠ ${lacking}`);
    else if (isCalculated || place === 0) markStep(link, "done", "✓");
    else markStep(link, "", "");
  });
}

window.addEventListener("scroll", showPlace, { passive: true });
document.addEventListener("keydown", (event) => {
  const section = event.altKey && !event.ctrlKey && sections[Number(event.code.replace("Digit", "")) - 1];
  if (!section) return;
  event.preventDefault();
  section.focus({ preventScroll: true });
  section.scrollIntoView();
});
showPlace();
