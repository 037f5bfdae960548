// Small behaviours that pages ask for with data attributes: the content security policy
// allows no inline script.

document.addEventListener("click", (event) => {
  const asking = event.target.closest("[data-confirm]");
  if (asking && !confirm(asking.dataset.confirm)) event.preventDefault();
  if (event.target.closest("[data-print]")) print();
  event.target.closest("[data-dismiss]")?.parentElement.remove();
});

// A double click sends its form once. The server would act only once anyway, but the browser
// would drop the first answer, and the confirmation with it.
document.addEventListener("click", (event) => {
  const isRepeat = event.detail > 1;
  if (isRepeat && event.target.closest("button")?.type === "submit") event.preventDefault();
});

// Captured, so that the boxes are ticked before htmx reads the form.
document.addEventListener(
  "change",
  ({ target }) => {
    if ("submit" in target.dataset) target.form.requestSubmit();
    if (target.dataset.tickAll) {
      for (const box of boxesOf(target)) box.checked = target.checked;
    }
    showTickAll();
  },
  true,
);

document.addEventListener("submit", ({ target, submitter }) => {
  if ("busy" in target.dataset) submitter.setAttribute("aria-busy", "true");
});

document.addEventListener("keydown", (event) => {
  const rel = { ArrowLeft: "prev", ArrowRight: "next" }[event.key];
  const ownKeys = event.target.closest("input, select, textarea, .scroll");
  if (rel && !ownKeys && !event.altKey) document.querySelector(`a[rel="${rel}"]`)?.click();
});

// A part that this screen's width hides is not fetched at all.
addEventListener("load", () => {
  for (const part of document.querySelectorAll("[data-load-if-shown]")) {
    if (part.offsetParent) htmx.trigger(part, "shown");
  }
});

function boxesOf(master) {
  return [...master.form.querySelectorAll(`input[name="${master.dataset.tickAll}"]`)];
}

function showTickAll() {
  for (const master of document.querySelectorAll("[data-tick-all]")) {
    master.checked = boxesOf(master).every((box) => box.checked);
  }
}

showTickAll();

for (const select of document.querySelectorAll("[data-guess-time-zone]")) {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const known = [...select.options].some((option) => option.value === zone);
  if (known && select.value === "UTC") select.value = zone;
}

// The first field at fault, or else the first field of a page that is only a form.
const firstField =
  document.querySelector('[aria-invalid="true"]') ??
  document.querySelector(":is(.narrow, .lobby) .field :is(input, select)");

// On a slow network, someone may be typing elsewhere before this script arrives.
if (document.activeElement.matches("body, [autofocus]")) firstField?.focus();
