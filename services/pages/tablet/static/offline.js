// The page for no connection: it takes the word on the last lift, and waits for the server.

import { addTap, describe, openLift, waitingTaps } from "./outbox.js";

const RETRY_MS = 2_000;

const question = document.getElementById("question");
const banner = document.getElementById("waiting-taps");

function show() {
  const [open, taps] = [openLift(), waitingTaps()];
  question.hidden = !open;
  question.querySelector("h2").textContent = `Was ${open?.piece} lifted?`;
  banner.hidden = !taps.length;
  banner.textContent = describe(taps);
}

question.addEventListener("click", ({ target }) => {
  const open = openLift();
  if (!target.value || !open) return;
  // The steady counter ended with the page before. If the clock was set back since, the server takes its own time.
  const passedMs = Date.now() - open.wallMs;
  const fields = passedMs >= 0 ? { done_at: new Date(open.serverMs + passedMs).toISOString() } : {};
  addTap({ lift: open.lift, piece: open.piece, action: `/tablet/lifts/${open.lift}/${target.value}`, fields });
  show();
});

setInterval(async () => {
  const answer = await fetch("/tablet/worker.js", { cache: "no-store", signal: AbortSignal.timeout(RETRY_MS) }).catch(() => null);
  if (answer?.ok) location.replace(location.href);
}, RETRY_MS);
show();
