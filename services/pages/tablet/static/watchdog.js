// Shows green for a few seconds at a time, each time on a fresh confirmation of this very approval.
// Whatever fails (the network, the server, the clock, this script), the seconds run out and the red is left.

import { fetchPart } from "../live.js";
import { isWaiting } from "./outbox.js";
import { knowServerTime } from "./taps.js";

const LEASE_MS = 8_000;
const ASK_EVERY_MS = 2_000;

const { lift, address, expires } = document.getElementById("verdict").dataset;
const green = document.getElementById("go");
let lease = null;
let leaving = isWaiting(lift);

/** Time since now, by whichever clock has run further: one stops in sleep, and the other can be set back. */
function stopwatch() {
  const [steady, wall] = [performance.now(), Date.now()];
  return () => Math.max(performance.now() - steady, Date.now() - wall);
}

function darken() {
  green.hidden = true;
  lease?.animation.cancel();
  lease = null;
}

/** The lease counts from the question, not the answer, so a late answer buys no time. */
function light(age, approvalMs) {
  const lastsMs = Math.min(LEASE_MS, approvalMs);
  const leftMs = lastsMs - age();
  if (!(leftMs > 0) || document.hidden || leaving) return;
  lease?.animation.cancel();
  green.hidden = false;
  // The browser runs this off the page's thread, so the green goes even if the page hangs.
  const animation = green.animate([{ opacity: 1 }, { opacity: 1, offset: 0.99 }, { opacity: 0 }], leftMs);
  lease = { age, lastsMs, approvalMs, animation };
  watch();
}

function watch() {
  if (lease === null) return;
  if (lease.age() >= lease.lastsMs) return darken();
  const seconds = Math.floor((lease.approvalMs - lease.age()) / 1000);
  document.getElementById("time-left").textContent = `${Math.floor(seconds / 60)} min ${String(seconds % 60).padStart(2, "0")} s left.`;
}

function end() {
  darken();
  if (!leaving) location.replace(address);
  leaving = true;
}

async function ask() {
  if (leaving || document.hidden) return;
  const nonce = crypto.getRandomValues(new Uint32Array(2)).join("-");
  const age = stopwatch();
  try {
    const response = await fetchPart(`${address}/confirmation?nonce=${nonce}`, LEASE_MS);
    if (response.status === 401 || response.status === 404) return end();
    const answer = await response.json();
    if (answer.lift !== lift || answer.nonce !== nonce) return;
    if (answer.status !== "approved") return end();
    light(age, answer.left_s * 1000);
    if (answer.left_s > 0 && document.querySelector("[data-closes]") && !leaving) knowServerTime(Date.parse(expires) - answer.left_s * 1000, age());
  } catch {
    // No answer, so the lease runs out.
  }
}

function wake() {
  darken();
  ask();
  if (!document.hidden) navigator.wakeLock?.request().catch(() => {});
}

setInterval(ask, ASK_EVERY_MS);
setInterval(watch, 100);
document.addEventListener("live:change", ({ detail }) => detail.topics?.includes("lift") && ask());
document.addEventListener("visibilitychange", wake);
document.addEventListener("freeze", darken);
// Else the page would hear that its lift has ended, and reload over the answer that it is waiting for.
document.addEventListener("submit", () => {
  leaving = true;
  darken();
});
addEventListener("pagehide", darken);
addEventListener("pageshow", (event) => event.persisted && location.replace(address));
wake();
