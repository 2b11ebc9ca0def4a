// What every page does. All of it but live updates is a convenience: forms work without scripts.

import "./live.js";

let toastTimer;

/** An empty message takes the last one away. So do a few seconds, unless it `stands`. */
export function toast(message, stands = () => false) {
  const box = document.getElementById("toast");
  box.textContent = message;
  box.hidden = !message;
  clearInterval(toastTimer);
  if (message) toastTimer = setInterval(() => stands() || toast(""), 8000);
}

document.addEventListener("htmx:configRequest", (event) => {
  event.detail.headers["X-CSRF-Token"] = document.querySelector("meta[name=csrf]").content;
});

document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (!detail.isError) return;
  const type = detail.xhr.getResponseHeader("Content-Type") ?? "";
  // A form that comes back with its faults is an answer like any other.
  if (type.startsWith("text/html")) Object.assign(detail, { shouldSwap: true, isError: false });
  else toast(type.includes("json") ? JSON.parse(detail.xhr.responseText).detail : detail.xhr.statusText);
});

for (const failure of ["htmx:sendError", "htmx:timeout"]) {
  document.addEventListener(failure, () => toast("The server did not answer."));
}

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  const question = event.submitter?.dataset.confirm ?? form.dataset.confirm;
  if (form.ariaBusy || (question && !confirm(question))) return event.preventDefault();
  // A double tap sends once. The form comes free again, since a download leaves the page where it is.
  form.ariaBusy = "true";
  setTimeout(() => (form.ariaBusy = null), 2000);
});

document.addEventListener("change", ({ target }) => {
  if (target.matches(".filters select, .filters [type=checkbox]")) target.form.requestSubmit();
});

document.addEventListener("click", ({ target }) => target.closest("[data-print]") && print());

// A file that is too large is refused before it is sent.
document.addEventListener("input", ({ target: field }) => {
  if (!field.matches("[data-most-mb]")) return;
  const { mostFiles, mostMb } = field.dataset;
  const large = [...field.files].find((file) => file.size > mostMb * 1e6);
  const tooMany = field.files.length > mostFiles && `Choose at most ${mostFiles}.`;
  field.setCustomValidity(tooMany || (large ? `${large.name} is over ${mostMb} MB.` : ""));
  field.reportValidity();
}, { capture: true });

// The list of faults calls each field what its label does.
for (const name of document.querySelectorAll("[data-fault-of]")) {
  const named = (text) => document.querySelector(`[aria-invalid][name="${CSS.escape(text)}"]`);
  const [, list, index] = name.dataset.faultOf.match(/^(.*)\[(\d+)\]$/) ?? [];
  const [field, whole] = [named(name.dataset.faultOf), list && named(list)];
  if (field?.labels.length) name.textContent = field.labels[0].textContent;
  else if (whole?.labels.length) name.textContent = `${whole.labels[0].textContent}, no. ${Number(index) + 1}`;
}
document.querySelector("[aria-invalid]")?.focus();
