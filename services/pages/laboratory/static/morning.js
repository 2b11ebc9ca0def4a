// Results are typed on the number pad. Enter moves on, so that it never sends a form that is half filled in.

const form = document.getElementById("morning");

form?.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("input")) return;
  event.preventDefault();
  const fields = [...form.querySelectorAll(".specimens input")];
  const row = event.target.closest("tr");
  const later = fields.filter((field) => event.target.compareDocumentPosition(field) & Node.DOCUMENT_POSITION_FOLLOWING);
  const next = event.target.value ? later[0] : later.find((field) => field.closest("tr") !== row);
  (next ?? form.querySelector("button.primary")).focus();
});
