// The casting page: the − and + buttons, and "Add a beam".

const rows = document.getElementById("beam-rows");
const rowCount = document.querySelector('[name="beams-TOTAL_FORMS"]');

rows.addEventListener("click", ({ target }) => {
  if (!target.dataset.step) return;

  const count = target.parentElement.querySelector("input");
  count.value = Math.max(0, (parseInt(count.value) || 0) + Number(target.dataset.step));
});

document.getElementById("add-row").addEventListener("click", () => {
  const blank = document.getElementById("blank-row").innerHTML;
  rows.insertAdjacentHTML("beforeend", blank.replaceAll("__prefix__", rowCount.value));
  rowCount.value = Number(rowCount.value) + 1;

  rows.lastElementChild.querySelector('[inputmode="decimal"]').focus();
});
