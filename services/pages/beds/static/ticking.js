// A label that is scanned into the search box of a list of pieces ticks its piece.

import { fetchPart } from "../live.js";
import { toast } from "../shell.js";

let scans = Promise.resolve();

async function tick(box, code) {
  const picker = () => document.getElementById(box.dataset.ticks);
  const response = await fetchPart(`/scanned-piece?${new URLSearchParams({ code })}`);
  if (response.status === 204) {
    // It is no label, so it stays as a search.
    if (!box.value) box.value = code;
    return;
  }
  if (!response.ok) return toast(`${code} was not ticked: ${(await response.json()).detail}.`);
  const choice = new DOMParser().parseFromString(await response.text(), "text/html").querySelector("label");
  // A search that is on its way does not know of this tick, and would take it away.
  htmx.trigger(box, "htmx:abort");
  picker().querySelector(`[type=checkbox][value="${CSS.escape(choice.control.value)}"]`)?.closest("label").remove();
  picker().querySelector("[type=hidden]").after(choice);
  picker().scrollTop = 0;
}

document.addEventListener("keydown", (event) => {
  const box = event.target;
  if (event.key !== "Enter" || !box.matches("[data-ticks]")) return;
  event.preventDefault();
  const code = box.value.trim();
  box.value = "";
  const failed = () => toast(`${code} was not ticked: the server did not answer. Scan it again.`);
  if (code) scans = scans.then(() => tick(box, code)).catch(failed);
});
