// The budget editor. The server calculates and words everything; this script adds and removes groups of fields
// and shows the answers. No answer ever rewrites a field, so nothing that is typed can be lost to a late one.

import { renameAlong } from "./editor-rename.js";
import { showProgress } from "./editor-steps.js";

const PREVIEW_DELAY = 300;
const SAVE_DELAY = 4000;
const RETRY_DELAY = 5000;
const FIRST_FIELD = ".entry :is(input, select, textarea)";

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
// What was removed, the newest last, each with its place.
const removals = [];
// Text that is not saved yet is also kept in the browser, and is sent when the editor is next opened.
const STORAGE_KEY = `labuncert-draft:${form.dataset.owner}`;
let rescued = localStorage.getItem(STORAGE_KEY);

const typedText = () => new URLSearchParams(new FormData(form));

function keepInBrowser() {
  try {
    if (edits !== savedEdits) localStorage.setItem(STORAGE_KEY, typedText());
    else if (!rescued) localStorage.removeItem(STORAGE_KEY);
  } catch {
    // The browser's store is full. The warning on leaving the page remains.
  }
}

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

// A part that has not changed is left alone, so that a button in it keeps the focus.
function showPart(place, html) {
  if (place.lastHtml === html) return;
  place.lastHtml = html;
  place.innerHTML = html;
}

function showSaveState() {
  byId("save-state").textContent = edits === savedEdits ? form.dataset.saved : form.dataset.unsaved;
}

async function post(action) {
  const body = rescued && action !== "preview" ? new URLSearchParams(rescued) : typedText();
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
  const sentEdits = edits;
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
    savedEdits = sentEdits;
    if (rescued) {
      localStorage.removeItem(STORAGE_KEY);
      return location.reload();
    }
    keepInBrowser();
    showSaveState();
    const next = answer.redirect ?? (action === "close" && form.dataset.page);
    if (next) return location.assign(next);
  }
  // The answer is about older text; another is on its way.
  if (sentEdits !== edits) return;
  if (matchCards(answer.symbols)) return exchange("preview");
  byId("panel").innerHTML = answer.panel;
  for (const [name, html] of Object.entries(answer.parts)) showPart(byId(`part-${name}`), html);
  showFaults(answer.faults);
  showProgress(answer.faults, answer.is_calculated);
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
  // Whoever types on, past a conflict, has chosen the stored version.
  rescued = null;
  edits += 1;
  queueMicrotask(keepInBrowser);
  form.classList.add("is-stale");
  showSaveState();
  clearTimeout(previewTimer);
  clearTimeout(saveTimer);
  previewTimer = setTimeout(send, PREVIEW_DELAY, "preview");
  saveTimer = setTimeout(send, inConflict ? PREVIEW_DELAY : SAVE_DELAY, "save");
}

function addTo(listName, kind, texts, focused) {
  const group = addGroup(form.querySelector(`[data-list="${listName}"]`), kind);
  for (const [key, text] of Object.entries(texts)) fieldOf(group, key).value = text;
  fieldOf(group, focused).focus();
  edited(group);
}

function remove(group) {
  removals.push({ group, list: group.parentElement, next: group.nextElementSibling });
  edited(group);
  group.remove();
  byId("removed").hidden = false;
  byId("removed").querySelector("button").focus({ preventScroll: true });
}

function undo() {
  const { group, list, next } = removals.pop();
  list.insertBefore(group, next?.parentElement === list ? next : null);
  byId("removed").hidden = !removals.length;
  group.querySelector(FIRST_FIELD).focus();
  edited(group);
}

form.addEventListener("input", (event) => {
  if ("figure" in event.target.dataset) event.target.closest(".group")?.querySelector(":scope > .row > .example")?.remove();
  edited(event.target);
});
renameAlong(form, edited);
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
    group.querySelector(FIRST_FIELD).focus();
    edited(group);
  } else if (button.dataset.cure) {
    for (const [name, text] of Object.entries(JSON.parse(button.dataset.cure))) form.elements[name].value = text;
    edited(button);
  } else if (button.dataset.accept) {
    // It is no edit until a reason is typed, so the result and the warning stay in view meanwhile.
    const group = addGroup(form.querySelector('[data-list="accepted"]'), "warning");
    fieldOf(group, "code").value = button.dataset.accept;
    group.querySelector("output").textContent = button.closest(".warning").firstChild.data;
    fieldOf(group, "reason").focus();
  } else if (button.dataset.go) {
    form.elements[button.dataset.go].focus();
  } else if ("remove" in button.dataset) {
    remove(button.closest(".group"));
  } else if ("undo" in button.dataset) {
    undo();
  } else if ("confirm" in button.dataset) {
    const group = button.closest(".group");
    group.querySelector(FIRST_FIELD).focus();
    button.closest(".example").remove();
    edited(group);
  } else if (button.dataset.negligible) {
    addTo("negligible", "source", { category: button.dataset.negligible }, "name");
  } else if (button.dataset.correlate) {
    addTo("correlations", "stated", { between: button.dataset.correlate }, "r");
  }
});

window.addEventListener("beforeunload", (event) => {
  if (edits !== savedEdits) event.preventDefault();
});

document.addEventListener("keydown", (event) => {
  if (event.code !== "KeyS" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  send("save");
});

send(rescued ? "save" : "preview");
