// Rows that can be added and removed, and fields that belong to one choice of a list.

const rowsOf = (list) => [...list.querySelectorAll(":scope > [data-row]")];

function numberRows(list) {
  const rows = rowsOf(list);
  rows.forEach((row, index) => (row.querySelector("legend").dataset.number = index + 1));
  list.querySelector(":scope > [data-add]").disabled = rows.length >= Number(list.dataset.most);
}

function addRow(button) {
  const list = button.parentElement;
  const numbers = rowsOf(list).map((row) => Number(row.dataset.row.match(/(\d+)]$/)[1]));
  const name = `${list.dataset.rows}[${Math.max(-1, ...numbers) + 1}]`;
  const row = document.getElementById(button.dataset.add).content.firstElementChild.cloneNode(true);
  for (const element of [row, ...row.querySelectorAll("*")]) {
    for (const attribute of element.attributes) attribute.value = attribute.value.replace("@", name);
  }
  button.before(row);
  numberRows(list);
  showChosenFields();
  row.querySelector("input, select").focus();
}

function removeRow(row) {
  const list = row.parentElement;
  row.remove();
  numberRows(list);
  list.querySelector(":scope > [data-add]").focus();
}

// What is hidden is disabled too, so that it is not sent.
function showChosenFields() {
  for (const group of document.querySelectorAll("fieldset[data-when]")) {
    group.hidden = group.disabled = group.form.elements[group.dataset.when].value !== group.dataset.is;
  }
}

function placeOf(name) {
  const rows = [...document.querySelectorAll("[data-row]")].filter((row) => name.startsWith(row.dataset.row));
  const legends = rows.map((row) => row.querySelector("legend"));
  return [legends.map((one) => `${one.textContent} ${one.dataset.number}`), rows.at(-1)?.dataset.row ?? ""];
}

/** The list of faults says "Line 2, Length (mm)", and each field at fault is unfolded. */
function explainFaults() {
  for (const fault of document.querySelectorAll("[data-fault-of]")) {
    const name = fault.dataset.faultOf;
    const [rows, row] = placeOf(name);
    const label = document.getElementsByName(name)[0]?.labels?.[0]?.textContent;
    const rest = label ?? name.slice(row.length).replaceAll(/[._]/g, " ").trim();
    if (rows.length) fault.textContent = [...rows, rest].filter(Boolean).join(", ");
  }
  for (const folded of document.querySelectorAll("details:has(.fault)")) folded.open = true;
}

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-add]")) addRow(target.closest("[data-add]"));
  else if (target.closest("[data-remove]")) removeRow(target.closest("[data-row]"));
});
document.addEventListener("change", showChosenFields);

// A refused file often asks for one of the options.
document.addEventListener("htmx:afterSwap", ({ detail: { target } }) => {
  if (!target.matches(".refusal")) return;
  if (target.textContent.includes("option")) target.closest("form").querySelector("[data-options]").open = true;
  target.scrollIntoView({ block: "nearest" });
});

document.querySelectorAll("[data-rows]").forEach(numberRows);
showChosenFields();
explainFaults();
