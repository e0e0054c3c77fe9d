// RI 4.2's eight steps: where the analyst is, and what each still lacks.

const links = [...document.querySelectorAll(".steps a")];
const sections = links.map((link) => document.querySelector(link.hash));

function showPlace() {
  const line = document.querySelector(".steps").getBoundingClientRect().bottom + 60;
  const current = Math.max(0, sections.findLastIndex((section) => section.getBoundingClientRect().top < line));
  links.forEach((link, place) => link.setAttribute("aria-current", place === current ? "step" : "false"));
}

export function showProgress(faults, isCalculated) {
  const fields = faults.map((fault) => document.getElementById(`f-${fault.field}`));
  links.forEach((link, place) => {
    const section = sections[place];
    const lacking = fields.filter((field) => section.contains(field)).length
      + section.querySelectorAll(".example input:checked, .caution").length
      // The warnings beside the result count against the last step, which states it.
      + (place === links.length - 1 ? document.querySelectorAll("#panel .caution:has([data-accept])").length : 0);
    const isDone = !lacking && (isCalculated || place === 0);
    link.className = lacking ? "lacks" : isDone ? "done" : "";
    link.querySelector("output").textContent = lacking ? `⚠ ${lacking}` : isDone ? "✓" : "";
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
