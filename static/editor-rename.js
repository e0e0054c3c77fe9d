// Renaming a symbol renames it wherever the budget uses it.

const SYMBOL = "[\\p{L}_][\\p{L}\\p{Nd}_'′\\u0300-\\u036f]*";
// A number comes first, so that the e of 2,1e-4 is not taken for a symbol.
const TOKEN = new RegExp(`[0-9]+(?:[.,][0-9]+)?(?:[eE][-+−]?[0-9]+)?|(${SYMBOL})(\\s*\\()?`, "gu");
const NAMING = '[name="measurand.symbol"], .group-inputs > .row [name$=".symbol"]';
const USING = '[name="model"], [data-formula], [name$=".between"], [name="scope.reading"], [name="scope.varies"], .group-replacements > .row [name$=".symbol"]';

export function renameAlong(form, onRenamed) {
  let before = "";
  form.addEventListener("focusin", (event) => {
    if (event.target.matches(NAMING)) before = event.target.value.trim();
  });
  form.addEventListener("change", (event) => {
    if (!event.target.matches(NAMING)) return;
    const old = before;
    const now = event.target.value.trim();
    const others = [...form.querySelectorAll(NAMING)].filter((field) => field !== event.target && !field.closest("[data-untouched]"));
    const inEquations = [...form.elements.model.value.matchAll(TOKEN)].map((token) => token[1]);
    // Two quantities must not melt into one.
    const isTaken = inEquations.includes(now) || others.some((field) => [old, now].includes(field.value.trim()));
    if (!old || isTaken || !new RegExp(`^${SYMBOL}$`, "u").test(now)) return;
    for (const field of form.querySelectorAll(USING)) {
      field.value = field.value.replace(TOKEN, (whole, symbol, call) => (symbol === old && !call ? now : whole));
    }
    before = now;
    onRenamed(event.target);
  });
}
