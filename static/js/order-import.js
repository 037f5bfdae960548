// Keeps a copy of the chosen file, so that what is imported is what was previewed even if the
// file changes on disk, and so that choosing it again after a correction counts as a change.

const form = document.getElementById("import-form");
const input = form.elements.file;
const preview = document.getElementById("preview");

function show(textContent) {
  const message = Object.assign(document.createElement("p"), { textContent, role: "alert" });
  message.className = "notice error";
  preview.replaceChildren(message);
}

input.addEventListener("change", async (event) => {
  event.stopPropagation();
  const [chosen] = input.files;
  if (!chosen) return preview.replaceChildren();
  if (chosen.size > Number(input.dataset.maxBytes)) return show(input.dataset.tooLarge);
  const copy = new DataTransfer();
  copy.items.add(new File([await chosen.arrayBuffer()], chosen.name));
  input.files = copy.files;
  form.requestSubmit();
});
