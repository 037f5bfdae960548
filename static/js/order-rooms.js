// "Add a room" in the order grid. The server works the room out, and the grid takes its lines.

const grid = document.getElementById("order-grid");
const dialog = document.getElementById("room-dialog");
const form = document.getElementById("room-form");
const preview = document.getElementById("room-preview");
const fields = [...form.querySelectorAll("input, select")];

const typed = () => new URLSearchParams(new FormData(form)).toString();

/** The server's answer, or null if the room has been retyped or closed meanwhile. */
async function workOut() {
  const asked = typed();
  let answer;
  try {
    answer = await (await fetch(`${form.action}?${asked}`)).json();
  } catch {
    answer = { failure: form.dataset.failed };
  }
  return dialog.open && asked === typed() ? answer : null;
}

function problem(text) {
  const note = document.createElement("small");
  return Object.assign(note, { className: "bad", role: "alert", textContent: text });
}

function showError(field, text) {
  field.parentElement.querySelector(".bad")?.remove();
  field.ariaInvalid = text ? "true" : null;
  if (text) field.after(problem(text));
}

/** The grid cancels the event when it is full. */
function addLines(rows) {
  return grid.dispatchEvent(new CustomEvent("add-lines", { detail: rows, cancelable: true }));
}

document.getElementById("add-room").addEventListener("click", () => {
  // Each room starts empty, in the section that the order last used.
  const section = form.elements.section;
  const offered = [...section.options].map((option) => option.value);
  const used = [...grid.querySelectorAll("[name=section]")].map((input) => input.value);

  form.reset();
  section.value = used.findLast((name) => offered.includes(name)) ?? offered[0];
  for (const field of fields) showError(field, "");
  preview.replaceChildren();
  dialog.showModal();
});

document.getElementById("room-cancel").addEventListener("click", () => dialog.close());

// Enter moves on, as in the grid. From the last field, or with Ctrl, it adds the room.
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing || !fields.includes(event.target)) return;
  event.preventDefault();

  const next = fields[fields.indexOf(event.target) + 1];
  if (next && !event.ctrlKey && !event.metaKey) next.focus();
  else form.requestSubmit();
});

form.addEventListener("input", async ({ target }) => {
  showError(target, "");
  const answer = await workOut();
  if (answer) preview.innerHTML = answer.card ?? "";
});

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const answer = await workOut();
  if (!answer) return;

  if (answer.failure) {
    preview.replaceChildren(problem(answer.failure));
  } else if (answer.errors) {
    for (const field of fields) showError(field, answer.errors[field.name]);
    form.querySelector("[aria-invalid]").focus();
  } else if (addLines(answer.rows)) {
    document.getElementById("added-rooms").insertAdjacentHTML("beforeend", answer.card);
    dialog.close();
  } else {
    preview.replaceChildren(problem(grid.dataset.tooManyLines));
  }
});
