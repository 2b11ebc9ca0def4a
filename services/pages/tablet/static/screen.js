// A scan or a tap fetches the next screen and swaps it in. Loading a page takes several times as long,
// and loses what a scanner types meanwhile. Each screen is still a whole page with an address of its own.
//
// "screen:leaving" is sent before anything is fetched, and "screen:shown" when a new screen is in place.

import { holdingNews, signedOut, update } from "../live.js";
import { toast } from "../shell.js";

const PATIENCE_MS = 12_000;
const SLOW_MS = 1_000;
const DOUBLE_TAP_MS = 500;

class Refusal extends Error {}

const addressOf = ({ pathname, search }) => pathname + search;
const announce = (name, detail) => document.dispatchEvent(new CustomEvent(name, { detail }));
/** What a swap leaves as it is. It differs in another section, for another sign-in, and after an upgrade. */
const frameOf = (page) => [...page.querySelectorAll("link[rel=stylesheet], script[src], .rail")].map((one) => one.outerHTML).join();

const frame = frameOf(document);
const waiting = [];
let queue = Promise.resolve();
let shown = addressOf(new URL(performance.getEntriesByType("navigation")[0]?.name ?? location));
let tappedAt = -Infinity;
let shieldTimer;
/** From a lost scan until the next scan. Meanwhile the screen may show another piece than the one on the hook. */
let unread = "";

const tellUnread = () => toast(unread, () => unread);

/** Time since now, by whichever clock has run further: one stops in sleep, and the other can be set back. */
function stopwatch() {
  const [steady, wall] = [performance.now(), Date.now()];
  return () => Math.max(performance.now() - steady, Date.now() - wall);
}

/** To be made just before a request. Only the answer to that request can hold its nonce. */
export const newQuestion = () => ({ nonce: crypto.getRandomValues(new Uint32Array(2)).join("-"), age: stopwatch() });

/**
 * Each step works on the screen that the last one left. If one fails, those behind it were meant for a screen that never came.
 * Resolves to whether the step was done.
 */
export function inTurn(step, code = "") {
  const turn = { code };
  waiting.push(turn);
  return (queue = queue.then(async () => {
    if (waiting[0] !== turn) return false;
    if (code) unread = "";
    try {
      await step();
      waiting.shift();
      return true;
    } catch (error) {
      const codes = waiting.splice(0).map((one) => one.code).filter(Boolean);
      const why = error instanceof Refusal ? error.message : "the server did not answer";
      if (codes.length) unread = `Not read: ${codes.join(", ")}, because ${why}. Scan again.`;
      unread ? tellUnread() : toast(`That did not go through: ${why}.`);
      return false;
    }
  }));
}

/** Call it in turn. With `inPlace`, an answer that is this same screen only updates its live regions. */
export function go(address, { body, inPlace = false } = {}) {
  announce("screen:leaving");
  return holdingNews(async () => {
    const question = newQuestion();
    const slow = setTimeout(() => document.body.classList.add("is-waiting"), SLOW_MS);
    try {
      const options = { method: body ? "POST" : "GET", body, headers: { "X-Screen": question.nonce }, cache: "no-store" };
      await show(await fetch(address, { ...options, signal: AbortSignal.timeout(PATIENCE_MS) }), question, inPlace);
    } finally {
      clearTimeout(slow);
      document.body.classList.remove("is-waiting");
    }
  });
}

async function show(response, question, inPlace) {
  if (response.status === 401) return load(signedOut);
  if (response.status >= 500 || !response.headers.get("Content-Type").startsWith("text/html")) throw new Refusal((await response.json()).detail);
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
  const reached = new URL(response.headers.get("Content-Location") ?? response.url, location);
  const stays = inPlace && reached.pathname === location.pathname && fresh.getElementById(document.querySelector("[data-live]")?.id);
  if (!stays && frameOf(fresh) !== frame) return load(() => location.assign(reached));
  history[stays || addressOf(reached) === shown ? "replaceState" : "pushState"](null, "", (shown = addressOf(reached)));
  delete document.body.dataset.posted;
  if (stays) return updateWithFaults(fresh);
  swap(fresh);
  announce("screen:shown", question);
}

/** What waits must not be given to the screen that is going. */
function load(navigate) {
  announce("screen:leaving");
  waiting.length = 0;
  shown = null;
  navigate();
}

/** A refusal stays on the page until the next scan. */
function updateWithFaults(fresh) {
  const faults = fresh.getElementById("faults");
  document.getElementById("faults")?.remove();
  if (faults) document.querySelector(".page-head").after(faults);
  update(fresh);
}

/** Nothing that was ticked or chosen is carried over, but a label that is half typed is. */
function swap(fresh) {
  const old = document.activeElement;
  const typed = old?.matches("#scan [name=code]") && old.value !== old.defaultValue ? old.value : "";
  const main = fresh.querySelector("main");
  document.querySelector("main").replaceWith(main);
  document.title = fresh.title;
  htmx.process(main);
  tellUnread();
  shieldFromSecondTap();
  scrollTo(0, 0);
  const box = typed && main.querySelector("#scan [name=code]");
  (box ? Object.assign(box, { value: typed }) : Object.assign(main.querySelector("h1"), { tabIndex: -1 })).focus({ preventScroll: true });
}

/** A screen can come between the halves of a double tap, with another button under the finger. */
function shieldFromSecondTap() {
  const leftMs = tappedAt + DOUBLE_TAP_MS - performance.now();
  tappedAt = -Infinity;
  clearTimeout(shieldTimer);
  if (document.body.classList.toggle("is-shielded", leftMs > 0)) shieldTimer = setTimeout(shieldFromSecondTap, leftMs);
}

addEventListener("pointerdown", () => (tappedAt = performance.now()));

/** No screen is kept, so going back or forward asks the server for it, even if that came before this script ran. */
function followHistory() {
  if (addressOf(location) !== shown) load(() => location.reload());
}

addEventListener("popstate", followHistory);
followHistory();

document.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  if (event.defaultPrevented || !("swaps" in form.dataset)) return;
  event.preventDefault();
  if (unread) return tellUnread();
  const body = new URLSearchParams(new FormData(form, submitter));
  // A scan that was still on its way may have brought another piece, or other devices.
  inTurn(() => submitter.isConnected && go(form.getAttribute("action"), { body }));
});
