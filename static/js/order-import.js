// Keeps a copy of the chosen file, so that what is imported is what was previewed even if the
// file changes on disk, and so that choosing it again after a correction counts as a change.

const form = document.getElementById("import-form");
const input = form.elements.file;
const pasted = form.elements.pasted; // only where a stock count is imported
const preview = document.getElementById("preview");
const failure = document.getElementById("import-failure");

function fail(text) {
  failure.textContent = text;
  failure.hidden = !text;
}

async function previewChosenFile() {
  const [chosen] = input.files;
  const isTooLarge = chosen?.size > Number(input.dataset.maxBytes);
  fail(isTooLarge ? input.dataset.tooLarge : "");
  if (!chosen || isTooLarge) {
    preview.replaceChildren();
    return;
  }
  if (pasted) pasted.value = "";
  const copy = new DataTransfer();
  copy.items.add(new File([await chosen.arrayBuffer()], chosen.name));
  input.files = copy.files;
  form.requestSubmit();
}

// By then htmx is ready. On a slow network, a file may have been chosen already.
addEventListener("DOMContentLoaded", () => {
  input.addEventListener("change", (event) => {
    event.stopPropagation();
    previewChosenFile();
  });
  if (input.files.length) previewChosenFile();
});

// Pasted rows take the place of a file, and are previewed when the typing pauses.
const PAUSE_MS = 400;
let pause;
pasted?.addEventListener("input", () => {
  input.value = "";
  clearTimeout(pause);
  pause = setTimeout(() => form.requestSubmit(), PAUSE_MS);
});

form.addEventListener("htmx:beforeSend", () => fail(""));
for (const name of ["htmx:sendError", "htmx:responseError"]) {
  form.addEventListener(name, () => fail(form.dataset.failed));
}

// A preview that was asked for before the latest choice would undo that choice.
let isOutdated = false;
form.addEventListener("change", () => (isOutdated = true), { capture: true });
form.addEventListener("htmx:configRequest", () => (isOutdated = false));
form.addEventListener("htmx:beforeSwap", ({ detail }) => (detail.shouldSwap &&= !isOutdated));
