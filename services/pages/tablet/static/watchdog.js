// Shows green for a few seconds at a time, each time on a fresh confirmation of this very approval.
// Whatever fails (the network, the server, the clock, this script), the seconds run out and the red is left.

import { fetchPart } from "../live.js";
import { isWaiting } from "./outbox.js";
import { newQuestion } from "./screen.js";

const LEASE_MS = 8_000;
const ASK_EVERY_MS = 2_000;

/** The approval on the screen, until the operator or the server is done with it. */
let watched = null;
let lease = null;
let awake = null;

function darken() {
  if (lease === null) return;
  lease.green.hidden = true;
  lease.animation.cancel();
  lease = null;
}

/** The lease counts from the question, not the answer, so a late answer buys no time. */
function light(age, approvalMs) {
  const lastsMs = Math.min(LEASE_MS, approvalMs);
  const leftMs = lastsMs - age();
  if (!(leftMs > 0) || document.hidden) return;
  const green = document.getElementById("go");
  lease?.animation.cancel();
  green.hidden = false;
  // The browser runs this off the page's thread, so the green goes even if the page hangs.
  const animation = green.animate([{ opacity: 1 }, { opacity: 1, offset: 0.99 }, { opacity: 0 }], leftMs);
  lease = { green, age, lastsMs, approvalMs, animation };
  watch();
}

function watch() {
  if (lease === null) return;
  if (lease.age() >= lease.lastsMs) return darken();
  const seconds = Math.floor((lease.approvalMs - lease.age()) / 1000);
  const [shown, text] = [document.getElementById("time-left"), `${Math.floor(seconds / 60)} min ${String(seconds % 60).padStart(2, "0")} s left.`];
  if (shown.textContent !== text) shown.textContent = text;
}

function leave() {
  darken();
  watched = null;
  awake?.then((lock) => lock?.release());
  awake = null;
}

function end() {
  const { address } = watched;
  leave();
  location.replace(address);
}

function hear(answer, { nonce, age }) {
  if (answer.lift !== watched.lift || answer.nonce !== nonce) return;
  if (answer.status !== "approved") return end();
  light(age, answer.left_s * 1000);
  const detail = { lift: answer.lift, serverMs: Date.parse(watched.expires) - answer.left_s * 1000, agoMs: age() };
  if (answer.left_s > 0) document.dispatchEvent(new CustomEvent("lift:confirmed", { detail }));
}

async function ask() {
  if (!watched || document.hidden) return;
  const [about, question] = [watched, newQuestion()];
  try {
    const response = await fetchPart(`${about.address}/confirmation?nonce=${question.nonce}`, LEASE_MS);
    const answer = [401, 404].includes(response.status) ? null : await response.json();
    if (watched === about) answer ? hear(answer, question) : end();
  } catch {
    // No answer, so the lease runs out.
  }
}

/** A screen that was swapped in brings its first confirmation with it. */
function wake(question) {
  darken();
  if (!watched || document.hidden) return;
  if (question) hear(JSON.parse(watched.confirmation), question);
  if (!lease) ask();
  awake = navigator.wakeLock?.request().catch(() => null);
}

const approvalShown = () => document.querySelector("#verdict[data-lift]")?.dataset;

function meetScreen(question) {
  const approval = approvalShown();
  watched = approval && !isWaiting(approval.lift) ? approval : null;
  wake(question);
}

setInterval(ask, ASK_EVERY_MS);
setInterval(watch, 100);
document.addEventListener("live:change", ({ detail }) => detail.topics?.includes("lift") && ask());
document.addEventListener("visibilitychange", () => wake());
document.addEventListener("freeze", darken);
document.addEventListener("screen:leaving", leave);
document.addEventListener("screen:shown", ({ detail: question }) => meetScreen(question));
// Else the page would hear that its lift has ended, and reload over the answer that it is waiting for.
document.addEventListener("submit", ({ target }) => target.method === "post" && leave());
addEventListener("pagehide", darken);
addEventListener("pageshow", (event) => event.persisted && approvalShown() && location.replace(approvalShown().address));
meetScreen();
