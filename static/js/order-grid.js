// The order's line grid: keyboard, totals, warnings and pasting. The server checks it all again.

import { nameKey } from "./names.js";

const form = document.getElementById("order-form");
const grid = document.getElementById("order-grid");
const body = grid.tBodies[0];
const blankRow = document.getElementById("blank-row").content.firstElementChild;
const pasteMessages = document.getElementById("paste-messages");
const unitQuestion = document.getElementById("unit-question");
const texts = grid.dataset;

const language = document.documentElement.lang;
const count = new Intl.NumberFormat(language);
const metres = new Intl.NumberFormat(language, {
  minimumFractionDigits: 2,
  maximumFractionDigits: 3,
});

const sections = Object.entries(
  JSON.parse(document.getElementById("longest-beams").textContent),
).map(([name, longest]) => ({ name, longest, key: nameKey(name) }));

const cellsOf = (row) => [...row.querySelectorAll("input")];
const cell = (row, name) => row?.querySelector(`[name=${name}]`);
const isBlank = (row) => cellsOf(row).slice(1).every((input) => !input.value.trim());
const fill = (text, values) => text.replace(/\{(\w+)\}/g, (_, name) => values[name]);

// ---- Reading a row

const sectionNamed = (text) =>
  sections.find(({ name }) => name === text) ?? sections.find(({ key }) => key === nameKey(text));

const sectionsBeginning = (text) =>
  nameKey(text) ? sections.filter(({ key }) => key.startsWith(nameKey(text))) : [];

function millimetres(text) {
  const match = /^(\d*)(?:[.,](\d{0,3})0*)?\s*m?$/i.exec(text.trim());
  return match ? Number(match[1]) * 1000 + Number((match[2] ?? "").padEnd(3, "0")) : 0;
}

const beams = (text) => (/^\d+$/.test(text.trim()) ? Number(text) : 0);

function warningFor(row) {
  const [section, length, quantity] = cellsOf(row);
  const isFinished = (input) => input.value.trim() && input !== document.activeElement;
  const known = sectionNamed(section.value);
  const lengthMm = millimetres(length.value);
  if (isFinished(section) && !known) return texts.unknownSection;
  if (isFinished(length) && !lengthMm) return texts.badLength;
  if (isFinished(quantity) && !beams(quantity.value)) return texts.badQuantity;
  if (!known || lengthMm <= known.longest) return "";
  if (!known.longest) return texts.noForm;
  return fill(texts.tooLong, { longest: metres.format(known.longest / 1000) });
}

// ---- Keeping the page true

const amounts = new WeakMap();

function check(row) {
  const quantity = beams(cell(row, "quantity").value);
  const totalMm = quantity * millimetres(cell(row, "length").value);
  amounts.set(row, { quantity, totalMm });
  row.querySelector(".line-total").textContent = totalMm ? metres.format(totalMm / 1000) : "";
  const warning = row.querySelector(".line-warning");
  const text = row.querySelector("[aria-invalid]") ? "" : warningFor(row);
  if (warning.textContent !== text) warning.textContent = text; // or it is read aloud again
}

function total() {
  const sum = (name) => [...body.rows].reduce((sum, row) => sum + amounts.get(row)[name], 0);
  document.getElementById("total-beams").textContent = count.format(sum("quantity"));
  document.getElementById("total-length").textContent = metres.format(sum("totalMm") / 1000);
}

function number(row, line) {
  row.cells[0].textContent = line;
  for (const control of row.querySelectorAll("[data-label]")) {
    control.ariaLabel = fill(texts.cellLabel, { label: control.dataset.label, line });
  }
}

function addRow(before = null) {
  const row = body.insertBefore(blankRow.cloneNode(true), before);
  check(row);
  return row;
}

/** After rows came or went: a blank one at the end to type in, line numbers and totals. */
function settle() {
  const last = body.lastElementChild;
  if ((!last || !isBlank(last)) && body.rows.length < Number(texts.maxLines)) addRow();
  [...body.rows].forEach((row, index) => {
    if (row.cells[0].textContent !== String(index + 1)) number(row, index + 1);
  });
  total();
}

function forgetError(input) {
  document.getElementById(input.getAttribute("aria-describedby"))?.remove();
  input.removeAttribute("aria-describedby");
  input.removeAttribute("aria-invalid");
}

function remove(row, column) {
  const neighbour = row.nextElementSibling ?? row.previousElementSibling;
  row.remove();
  settle();
  enter(cell(neighbour ?? body.rows[0], column));
}

// ---- Typing

function enter(input) {
  input?.focus();
  input?.select();
}

/** Most orders have none, and Enter then passes their column by. */
const hasExtraBars = () => [...body.querySelectorAll("[name=extra_bars]")].some(({ value }) => value);

function destination(input, { key, shiftKey }) {
  const row = input.closest("tr");
  const [above, below] = [row.previousElementSibling, row.nextElementSibling];
  const cells = cellsOf(row);
  const next = cells[cells.indexOf(input) + 1] ?? cell(below, "section");
  const lastColumn = hasExtraBars() ? "extra_bars" : "mark";
  const previous = cells[cells.indexOf(input) - 1] ?? cell(above, lastColumn);
  // Left and right move the caret until it meets the edge of the text.
  const caret = input.selectionStart === input.selectionEnd ? input.selectionStart : null;
  if (key === "Enter" && shiftKey) return previous;
  if (key === "Enter") return input.name === lastColumn ? cell(below, "section") : next;
  if (shiftKey) return null;
  if (key === "ArrowUp") return cell(above, input.name);
  if (key === "ArrowDown") return cell(below, input.name);
  if (key === "ArrowLeft" && caret === 0) return previous;
  if (key === "ArrowRight" && caret === input.value.length) return next;
  return null;
}

form.addEventListener("keydown", (event) => {
  const input = event.target;
  if (event.key !== "Enter" || event.isComposing) return;
  if (event.ctrlKey || event.metaKey) {
    event.preventDefault();
    input.blur();
    if (!event.repeat) form.requestSubmit(); // a held key must not also answer a conflict
  } else if (input.matches("input, select") && !grid.contains(input)) {
    event.preventDefault(); // Enter moves on here too, and saves no half-typed order
    const controls = [...form.querySelectorAll("input:not([type=hidden]), select, textarea")];
    controls[controls.indexOf(input) + 1].focus();
  }
});

body.addEventListener("keydown", (event) => {
  const input = event.target;
  if (!input.matches("input") || event.isComposing || event.ctrlKey || event.metaKey) return;
  if (event.altKey) {
    if (event.key !== "Delete") return;
    event.preventDefault();
    remove(input.closest("tr"), input.name);
    return;
  }
  const target = destination(input, event);
  if (target || event.key === "Enter") event.preventDefault();
  enter(target);
});

body.addEventListener("focusin", ({ target }) => {
  const row = target.closest("tr");
  const section = cell(row, "section");
  if (section.value || !isBlank(row)) return;
  const above = cell(row.previousElementSibling, "section")?.value;
  section.value = above || (sections.length === 1 ? sections[0].name : "");
  if (target === section) section.select();
});

body.addEventListener("focusout", ({ target }) => check(target.closest("tr")));

body.addEventListener("change", ({ target }) => {
  if (target.name !== "section") return;
  const begun = sectionsBeginning(target.value);
  const meant = sectionNamed(target.value) ?? (begun.length === 1 ? begun[0] : null);
  if (meant) target.value = meant.name;
});

body.addEventListener("input", ({ target }) => {
  forgetError(target);
  const row = target.closest("tr");
  check(row);
  if (row.nextElementSibling) total();
  else settle();
});

body.addEventListener("click", ({ target }) => {
  if (target.closest("button")) remove(target.closest("tr"), "length");
});

// ---- Pasting

function tell(messages) {
  const item = (textContent) => Object.assign(document.createElement("li"), { textContent });
  pasteMessages.replaceChildren(...messages.map(item));
}

async function askServer(question) {
  const sent = new FormData();
  sent.set("csrfmiddlewaretoken", form.elements.csrfmiddlewaretoken.value);
  for (const [name, value] of Object.entries(question)) sent.set(name, value);
  try {
    return await (await fetch(texts.pasteUrl, { method: "POST", body: sent })).json();
  } catch {
    return { rows: [], messages: [texts.pasteFailed] };
  }
}

function askUnit() {
  unitQuestion.returnValue = "";
  unitQuestion.showModal();
  return new Promise((resolve) => {
    unitQuestion.addEventListener("close", () => resolve(unitQuestion.returnValue), { once: true });
  });
}

/** Whole lines go in above the typed ones; single columns fill the rows that are there. */
function place(lines, row) {
  const areWhole = lines.some((line) => "length" in line && "quantity" in line);
  const kept = [...body.rows].filter((each) => areWhole && !isBlank(each)).length;
  if (Math.max(kept, row.sectionRowIndex) + lines.length > Number(texts.maxLines)) {
    tell([texts.tooManyLines]);
    return false;
  }
  let section = cell(row, "section").value;
  for (const line of lines) {
    if (!row || (areWhole && !isBlank(row))) row = addRow(row);
    section = line.section ?? (cell(row, "section").value || section);
    for (const [name, value] of Object.entries({ ...line, section })) {
      cell(row, name).value = value;
      forgetError(cell(row, name));
    }
    check(row);
    row = row.nextElementSibling;
  }
  settle();
  if (areWhole) enter(cell(row ?? body.lastElementChild, "section"));
  return true;
}

async function paste(text, input) {
  const question = { text, start: input.name };
  let answer = await askServer(question);
  if (answer.asksUnit) {
    const unit = await askUnit();
    if (!unit) return;
    answer = await askServer({ ...question, unit });
  }
  tell(answer.messages);
  for (const [name, value] of Object.entries(answer.header ?? {})) {
    const field = form.elements[name];
    const isSuggestion = name === "number" && field.value === texts.suggestedNumber;
    if (!field.value || isSuggestion) field.value = value;
  }
  if (answer.rows.length) place(answer.rows, input.closest("tr"));
}

body.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!event.target.matches("input") || !/[\t\n\r]/.test(text.trim())) return; // one cell
  event.preventDefault();
  paste(text, event.target);
});

// ---- The lines of a room, from order-rooms.js

grid.addEventListener("add-lines", (event) => {
  if (place(event.detail, body.lastElementChild)) unsaved = true;
  else event.preventDefault();
});

// ---- Opening and leaving the page

for (const row of body.rows) check(row);
settle();

// Typing is not lost to a stray click on a link, or to a sign-in in another tab.
let unsaved = Boolean(form.querySelector('[role="alert"]'));
for (const name of ["input", "paste"]) form.addEventListener(name, () => (unsaved = true));
form.querySelector(".actions a").addEventListener("click", () => (unsaved = false));
form.addEventListener("submit", () => {
  unsaved = false;
  const token = document.cookie.match(/(?:^|; )csrftoken=(\w+)/);
  if (token) form.elements.csrfmiddlewaretoken.value = token[1];
});
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
