// Small comforts. Every page but the editor works without them.

document.addEventListener("change", (event) => {
  if (event.target.matches("select[data-submits]")) event.target.form.requestSubmit();
});

// A finger cannot hover, so a tap on a chart's point writes its value under the chart.
document.addEventListener("click", (event) => {
  const point = event.target.closest(".tips circle");
  if (!point) return;
  const chart = point.closest(".chart");
  const caption = chart.querySelector("output") ?? chart.appendChild(document.createElement("output"));
  caption.textContent = point.textContent;
});

// A wide table that scrolls must be reachable by the keyboard.
for (const box of document.querySelectorAll(".scrolls")) {
  if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
}

// A file that is made on request takes seconds, and the page does not change meanwhile.
document.addEventListener("click", (event) => {
  const control = event.target.closest('a[href*=".pdf"], a[href$=".xlsx"], a[href$="/validation/"], [formaction*="register."]');
  control?.classList.add("is-busy");
  if (control) setTimeout(() => control.classList.remove("is-busy"), 6000);
});
