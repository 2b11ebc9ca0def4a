// Takes the taps that close a lift, and sends those that wait. It runs on every page of whoever may lift.

import { addTap, describe, isWaiting, noteOpenLift, openLift, sendTaps, waitingTaps } from "./outbox.js";
import { go, inTurn } from "./screen.js";

const RETRY_MS = 2_000;

const csrf = document.querySelector("meta[name=csrf]").content;
let closing, lift, known;

/** The server's time was `serverMs` at most `agoMs` ago. The tablet only counts on from it. */
function knowServerTime(serverMs, agoMs) {
  known = { serverMs: serverMs + agoMs, steadyMs: performance.now(), wallMs: Date.now() };
  if (!isWaiting(lift)) noteOpenLift({ lift, piece: closing.dataset.piece, ...known });
}

function show(refusal = "") {
  const taps = waitingTaps();
  const banner = document.getElementById("waiting-taps");
  if (refusal) banner.dataset.refusal = refusal;
  banner.textContent = taps.length ? describe(taps) : (banner.dataset.refusal ?? "");
  banner.hidden = !banner.textContent;
  closing?.querySelectorAll("button").forEach((button) => (button.disabled = isWaiting(lift)));
}

async function flush() {
  if (waitingTaps().length) await sendTaps(csrf);
  show();
}

/** `agoMs` is how long ago the screen was asked for. */
function meetScreen(agoMs) {
  closing = document.querySelector("[data-closes]");
  lift = closing?.dataset.closes;
  if (closing) knowServerTime(Date.parse(closing.dataset.now), agoMs);
  else if (document.body.classList.contains("tablet") && openLift()) noteOpenLift(null);
  show();
}

document.addEventListener("submit", (event) => {
  if (!closing?.contains(event.target)) return;
  event.preventDefault();
  const after = (ms) => new Date(known.serverMs + Math.max(ms, 0)).toISOString();
  const fields = {
    next: event.target.elements.next.value,
    done_at: after(performance.now() - known.steadyMs),
    done_by: after(Date.now() - known.wallMs),
  };
  addTap({ lift, piece: closing.dataset.piece, action: event.target.getAttribute("action"), fields });
  closing.querySelectorAll("button").forEach((button) => (button.disabled = true));
  delete document.getElementById("waiting-taps").dataset.refusal;
  setTimeout(show, 1000);
  // In turn, or a scan straight after it would be asked about this lift.
  inTurn(flush);
}, { capture: true });

/** To where this screen leads, and not the one that took the tap: another piece may have been scanned since. */
function goOn() {
  const next = closing.querySelector("[name=next]").value;
  return go(next).catch(() => location.assign(next));
}

document.addEventListener("tap:sent", ({ detail: { tap, refusal } }) => {
  if (refusal) show(`${tap.piece}: your answer was not recorded. ${refusal} Tell an engineer.`);
  else inTurn(() => tap.lift === lift && goOn());
});

document.addEventListener("lift:confirmed", ({ detail }) => detail.lift === lift && knowServerTime(detail.serverMs, detail.agoMs));
document.addEventListener("screen:shown", ({ detail: question }) => meetScreen(question.age()));
addEventListener("online", flush);
setInterval(flush, RETRY_MS);
meetScreen(performance.now());
flush();
// Browsers allow this only over HTTPS. Without it a tap is kept all the same.
if (location.pathname.startsWith("/tablet")) navigator.serviceWorker?.register("/tablet/worker.js", { scope: "/tablet" }).catch(() => {});
