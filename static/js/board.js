// Picks up a pour or beams, and drops them, by mouse, touch or keyboard. The server knows the
// rules and draws the board. A spot is a date, a form and perhaps a line: "2027-01-12_34_567".

const PREVIEW_DELAY_MS = 120; // the pointer only passes over most places
const STEPS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

const board = document.getElementById("board");
const says = document.getElementById("board-says");
const countField = document.getElementById("board-count");
const confirmButton = document.getElementById("board-confirm");
const instructions = says?.textContent;

let held = null; // what is picked up
let aimed = null; // the place that the bar speaks of
let lighting = null; // a promise that the places for `held` are lit
let previewTimer = null;
let isSaving = false;
let isTouch = false;

const spotOf = (event) => event.target.closest?.("[data-spot]");
const spotNamed = (name) => board.querySelector(`[data-spot="${name}"]`);
const isPlace = (spot) => spot?.closest("tbody") && spot !== held;

// Talking to the server

async function ask(path, fields, method = "GET") {
  const url = new URL(board.dataset.plan + path + location.search, location);
  url.searchParams.set("day", board.dataset.day);
  url.searchParams.set("until", board.querySelector("thead th:last-child div").dataset.spot);
  const sent = new URLSearchParams({ ...fields, revision: board.dataset.revision });
  if (method === "GET") url.search += `&${sent}`;

  try {
    const headers = { "X-CSRFToken": board.dataset.csrf };
    const response = await fetch(url, { method, headers, body: method === "GET" ? null : sent });
    if (response.redirected) location.reload(); // signed out in the meantime
    const answer = await response.json();
    if (answer.location) location.assign(answer.location + location.search);
    if (answer.html) redraw(answer);
    return answer;
  } catch {
    return { says: board.dataset.noAnswer, refused: true };
  }
}

async function save(path, fields) {
  if (isSaving) return;
  isSaving = true;
  aimAt(null);
  say(await ask(path, fields, "POST"));
  isSaving = false;
}

function say(answer) {
  says.textContent = answer.says;
  says.classList.toggle("bad", Boolean(answer.refused));
}

function redraw(answer) {
  if (answer.revision < board.dataset.revision) return; // overtaken by a later answer

  const hadFocus = document.activeElement;
  const current = board.querySelector('[data-spot][tabindex="0"]').dataset.spot;
  putBack(answer);

  const parts = document.createElement("template");
  parts.innerHTML = answer.html;
  for (const part of parts.content.querySelectorAll("[id]:not([id] *)")) {
    document.getElementById(part.id)?.replaceWith(part);
  }
  board.dataset.revision = answer.revision;

  // Beams that were exchanged are gone from their spot, but their form and day are still there.
  const spot = spotNamed(current) ?? spotNamed(current.split("_", 2).join("_")) ?? firstSpot();
  makeCurrent(spot);
  if (!hadFocus.isConnected) (document.getElementById(hadFocus.id) ?? spot).focus();
  board.dispatchEvent(new Event("board-edited", { bubbles: true }));
}

// Picking up, aiming and dropping

function moveTo(spot) {
  return { source: held.dataset.spot, target: spot?.dataset.spot, count: countField?.value ?? 1 };
}

function pickUp(spot) {
  putBack();
  held = spot;
  held.classList.add("held");
  board.classList.add("holding");
  if (countField) Object.assign(countField, { value: 1, max: spot.dataset.count });
  lighting = lightPlaces();
}

async function lightPlaces() {
  const move = moveTo(null);
  const answer = await ask("board/places/", move);
  if (held?.dataset.spot !== move.source || moveTo(null).count !== move.count) return;

  showEffects(answer.places ?? {});
  board.classList.add("lit");
  if (!aimed) say(answer);
}

function showEffects(effects) {
  for (const spot of board.querySelectorAll("[data-spot]")) {
    const effect = effects[spot.dataset.spot];
    if (effect) spot.dataset.effect = effect;
    else delete spot.dataset.effect;
  }
}

function putBack(answer = { says: instructions }) {
  if (!held) return;
  held.classList.remove("held");
  held = null;
  aimAt(null);
  showEffects({});
  board.classList.remove("holding", "lit");
  say(answer);
}

function aimAt(spot) {
  if (spot === aimed) return;
  aimed?.classList.remove("aimed");
  aimed = spot;
  clearTimeout(previewTimer);
  if (confirmButton) confirmButton.hidden = true;
  if (!spot) return;

  spot.classList.add("aimed");
  previewTimer = setTimeout(async () => {
    const answer = await ask("board/preview/", moveTo(spot));
    if (spot !== aimed) return;
    say(answer);
    confirmButton.hidden = !isTouch || Boolean(answer.refused);
  }, PREVIEW_DELAY_MS);
}

async function drop(spot) {
  // A finger cannot hover, so a tap that would delay an order first says by how much.
  if (isTouch && spot !== aimed) {
    await lighting;
    if (!held) return;
    if (spot.dataset.effect !== "harmless") return aimAt(spot);
  }

  // After a refusal it stays held. Otherwise the lights go out while the server works.
  const move = moveTo(spot);
  if (spot.dataset.effect) putBack({ says: says.textContent });
  makeCurrent(spot);
  await save("board/move/", move);
}

function choose(spot) {
  if (isSaving) return;
  if (spot === held) putBack();
  else if (held && isPlace(spot)) drop(spot);
  else if (spot.draggable) pickUp(spot);
}

function togglePin(button) {
  const [date, form] = button.closest("[data-spot]").dataset.spot.split("_");
  const pinned = button.getAttribute("aria-pressed") !== "true";
  save(`days/${date}/pin/`, form ? { form, pinned } : { pinned });
}

// The board is one stop for the Tab key, and the arrows move within it.

function firstSpot() {
  return board.querySelector("tbody [data-spot]");
}

function makeCurrent(spot) {
  board.querySelector('[data-spot][tabindex="0"]')?.setAttribute("tabindex", "-1");
  spot.tabIndex = 0;
}

function neighbour(spot, [down, right]) {
  const row = spot.closest("table").rows[spot.closest("tr").rowIndex + down];
  const spots = [...(row?.querySelectorAll("[data-spot]") ?? [])];
  if (right) return spots[spots.indexOf(spot) + right];

  const { x, width } = spot.getBoundingClientRect();
  return spots.find((other) => other.getBoundingClientRect().right > x + width / 2) ?? spots.at(-1);
}

// Events

board.addEventListener("pointerdown", (event) => (isTouch = event.pointerType !== "mouse"));

board.addEventListener("click", (event) => {
  if (event.detail > 1) return; // a double click does what one click does
  const button = event.target.closest("button");

  if (button?.matches(".pin")) togglePin(button);
  else if (button?.id === "board-undo") save("board/undo/", {});
  else if (button?.id === "board-cancel") putBack();
  else if (button === confirmButton && aimed) drop(aimed);
  else if (spotOf(event)) choose(spotOf(event));
});

board.addEventListener("pointermove", (event) => {
  if (event.pointerType !== "mouse" || !held || isSaving) return;
  if (isPlace(spotOf(event))) aimAt(spotOf(event));
});

board.addEventListener("dragstart", (event) => {
  const spot = spotOf(event);
  if (isSaving || !spot?.draggable) return event.preventDefault();
  event.dataTransfer.setData("text/plain", spot.title); // or some browsers start no drag
  if (spot !== held) pickUp(spot);
});

for (const name of ["dragenter", "dragover"]) {
  board.addEventListener(name, (event) => {
    if (!held || !isPlace(spotOf(event))) return;
    event.preventDefault();
    aimAt(spotOf(event));
  });
}

board.addEventListener("drop", async (event) => {
  event.preventDefault();
  if (!held) return;
  await drop(spotOf(event));
  putBack({ says: says.textContent, refused: true }); // still held only if it was refused
});

board.addEventListener("dragend", () => isSaving || putBack());

board.addEventListener("focusin", (event) => spotOf(event) && makeCurrent(spotOf(event)));

board.addEventListener("keydown", (event) => {
  const spot = spotOf(event);
  if (!spot || event.altKey || event.ctrlKey || event.metaKey) return;
  isTouch = false;

  if (event.key in STEPS) {
    const next = neighbour(spot, STEPS[event.key]);
    next?.focus();
    if (next && held && !isSaving) aimAt(isPlace(next) ? next : null);
  } else if (event.key === "Enter" || event.key === " ") {
    if (!event.repeat) (spot.querySelector("a") ?? spot).click();
  } else if (event.key.toLowerCase() === "p") {
    spot.closest("td, th").querySelector("button.pin")?.click();
  } else return;
  event.preventDefault();
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") putBack();

  const isUndo = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key === "z";
  if (isUndo && !event.target.matches("input")) document.getElementById("board-undo")?.click();
});

countField?.addEventListener("input", () => {
  aimAt(null);
  if (held) lighting = lightPlaces();
});

// Open on the marked order or, on a narrow screen, on the page's own day and not the one before.

const marked = board.querySelector(".marked:not(.curing, .rest)");
const opening = board.querySelector('[aria-current="date"]') ?? marked;
if (opening) {
  const frame = board.querySelector(".scroll");
  const corner = board.querySelector("th");
  frame.scrollLeft = opening.offsetLeft - corner.offsetWidth;
  frame.scrollTop = (marked?.closest("tr").offsetTop ?? 0) - corner.offsetHeight;
}
makeCurrent(marked ?? firstSpot());
