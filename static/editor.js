// The budget editor. The server calculates and words everything; this script adds and removes groups of fields
// and shows the answers. It never rewrites a field, so nothing that is typed can be lost to a late answer.

const PREVIEW_DELAY = 300;
const SAVE_DELAY = 4000;
const RETRY_DELAY = 5000;

const form = document.getElementById("editor");
const byId = (id) => document.getElementById(id);
const inputList = form.querySelector('[data-list="inputs"]');

let edits = 0;
let savedEdits = 0;
let groupsAdded = 0;
let showGaps = false;
let inConflict = false;
let previewTimer;
let saveTimer;
// One request at a time, so that saves arrive in order.
let queue = Promise.resolve();

function addGroup(list, kind) {
  const blank = byId(`blank-${list.dataset.list}-${kind}`).innerHTML;
  const items = list.querySelector(".items");
  items.insertAdjacentHTML("beforeend", blank.replaceAll(form.dataset.new, `n${groupsAdded++}`));
  const group = items.lastElementChild;
  group.querySelector("input").name = list.dataset.name;
  return group;
}

const fieldOf = (group, key) => group.querySelector(`[name="${group.dataset.group}.${key}"]`);
const symbolOf = (card) => fieldOf(card, "symbol").value.trim();

// Gives each symbol a card, and takes away the untouched cards that a half-typed symbol left. True if any changed.
function matchCards(symbols) {
  const cards = [...inputList.querySelector(".items").children];
  const isUntouched = (card) => "untouched" in card.dataset;
  const covered = new Set(cards.filter((card) => !isUntouched(card)).map(symbolOf));
  let changed = false;
  for (const card of cards) {
    const symbol = symbolOf(card);
    if (isUntouched(card) && (covered.has(symbol) || !symbols.includes(symbol))) {
      card.remove();
      changed = true;
    }
    covered.add(symbol);
    card.classList.toggle("is-unused", !symbols.includes(symbol));
    if (symbol) card.querySelector("[data-title]").textContent = symbol;
  }
  for (const symbol of symbols.filter((name) => !covered.has(name))) {
    fieldOf(addGroup(inputList, "input"), "symbol").value = symbol;
    changed = true;
  }
  return changed;
}

function describe(field) {
  const card = field.closest(".group-inputs, .group-replacements");
  return [card && symbolOf(card), field.labels?.[0]?.textContent].filter(Boolean).join(" · ");
}

function showFaults(faults) {
  for (const slot of form.querySelectorAll(".fault:not(:empty), .worked:not(:empty)")) slot.replaceChildren();
  for (const field of form.querySelectorAll(".is-invalid")) {
    field.classList.remove("is-invalid");
    field.removeAttribute("aria-invalid");
  }
  byId("faults").replaceChildren(...faults.map((fault) => {
    const item = document.createElement("li");
    const field = byId(`f-${fault.field}`);
    item.textContent = fault.message;
    if (!field) return item;
    item.prepend(Object.assign(document.createElement("a"), { href: `#${field.id}`, textContent: describe(field) }), " ");
    // A field that the analyst has not reached yet is not shown as wrong.
    if (fault.is_gap && !showGaps) return item;
    byId(`fault-${fault.field}`).append(Object.assign(document.createElement("div"), { textContent: fault.message }));
    field.classList.add("is-invalid");
    field.setAttribute("aria-invalid", "true");
    field.setAttribute("aria-describedby", `fault-${fault.field}`);
    for (let fold = field.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
    return item;
  }));
}

function showNotice(text, answer = {}) {
  byId("notice").hidden = !text;
  byId("notice-text").textContent = text ?? "";
  byId("conflict").hidden = !answer.conflict;
  if (answer.conflict) {
    form.querySelector('[data-action="overwrite"]').hidden = answer.conflict !== "changed_meanwhile";
    byId("rescue").href = URL.createObjectURL(new Blob([JSON.stringify(answer.document, null, 2)]));
  }
}

function showSaveState() {
  byId("save-state").textContent = edits === savedEdits ? form.dataset.saved : form.dataset.unsaved;
}

async function post(action) {
  const body = new URLSearchParams(new FormData(form));
  body.set("action", action);
  // Signing in again, in another tab, changes the token.
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/);
  if (token) body.set("csrfmiddlewaretoken", token[1]);
  try {
    const response = await fetch(location.pathname, { method: "POST", body, redirect: "manual" });
    if (response.type === "opaqueredirect" || response.status === 403) return { failure: form.dataset.signedOut };
    return await response.json();
  } catch {
    return { failure: form.dataset.offline };
  }
}

async function exchange(action) {
  const sent = edits;
  const answer = await post(action === "close" ? "save" : action);
  if (answer.failure) {
    showNotice(answer.failure);
    clearTimeout(saveTimer);
    saveTimer = setTimeout(send, RETRY_DELAY, "save");
    return;
  }
  if (action !== "preview") {
    inConflict = Boolean(answer.conflict);
    showNotice(answer.notice, answer);
  }
  if (answer.seen) {
    form.elements.seen.value = answer.seen;
    savedEdits = sent;
    showSaveState();
    const next = answer.redirect ?? (action === "close" && form.dataset.page);
    if (next) return location.assign(next);
  }
  // The answer is about older text; another is on its way.
  if (sent !== edits) return;
  if (matchCards(answer.symbols)) return exchange("preview");
  byId("panel").innerHTML = answer.panel;
  showFaults(answer.faults);
  for (const [group, note] of Object.entries(answer.notes)) byId(`note-${group}`).textContent = note;
  form.classList.remove("is-stale");
}

function send(action) {
  queue = queue.then(() => exchange(action)).catch(reportError);
}

function edited(element) {
  for (let group = element.closest(".group"); group; group = group.parentElement.closest(".group")) {
    delete group.dataset.untouched;
  }
  edits += 1;
  form.classList.add("is-stale");
  showSaveState();
  clearTimeout(previewTimer);
  clearTimeout(saveTimer);
  previewTimer = setTimeout(send, PREVIEW_DELAY, "preview");
  saveTimer = setTimeout(send, inConflict ? PREVIEW_DELAY : SAVE_DELAY, "save");
}

form.addEventListener("input", (event) => edited(event.target));
form.addEventListener("submit", (event) => event.preventDefault());

form.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (!button) return;
  if (button.dataset.action) {
    clearTimeout(saveTimer);
    showGaps ||= button.dataset.action === "submit";
    send(button.dataset.action);
  } else if (button.dataset.add) {
    const group = addGroup(button.closest(".list"), button.dataset.add);
    button.closest(".menu")?.removeAttribute("open");
    group.querySelector(".entry :is(input, select, textarea)").focus();
    edited(group);
  } else if ("useMonteCarlo" in button.dataset) {
    form.elements["coverage.rule"].value = "monte_carlo";
    form.elements["coverage.k"].value = "";
    edited(button);
  } else if ("remove" in button.dataset) {
    const group = button.closest(".group");
    const holdsText = [...group.querySelectorAll(".form-control")].some((field) => field.value);
    if (holdsText && !confirm(form.dataset.confirm)) return;
    edited(group);
    group.remove();
  }
});

window.addEventListener("beforeunload", (event) => {
  if (edits !== savedEdits) event.preventDefault();
});

send("preview");
