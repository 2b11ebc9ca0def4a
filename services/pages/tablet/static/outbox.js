// "Lifted" and "Not lifted" are kept on the tablet until the server has them. Nothing here approves a lift.
// The page for no connection uses this too, so it imports nothing.

const TAP = "liftgate-tap:";
const OPEN = "liftgate-open-lift";
const PATIENCE_MS = 8_000;
const TRY_LATER = [401, 403, 408, 429];

const unsaved = new Map();
let sending = null;

/** A browser may refuse storage. The tap then lasts as long as the page. */
function keep(key, value) {
  value === null ? unsaved.delete(key) : unsaved.set(key, value);
  try {
    value === null ? localStorage.removeItem(key) : localStorage.setItem(key, JSON.stringify(value));
    unsaved.delete(key);
  } catch {}
}

function kept() {
  try {
    const ours = Object.entries(localStorage).filter(([key]) => key === OPEN || key.startsWith(TAP));
    return new Map([...ours.map(([key, text]) => [key, JSON.parse(text)]), ...unsaved]);
  } catch {
    return unsaved;
  }
}

export const waitingTaps = () => [...kept()].filter(([key]) => key.startsWith(TAP)).map(([, tap]) => tap);
export const isWaiting = (lift) => kept().has(TAP + lift);

/** The lift on the screen, and the server's time at one reading of the tablet's clock. */
export const openLift = () => kept().get(OPEN);
export const noteOpenLift = (open) => keep(OPEN, open);

/** The first tap on a lift stands. */
export function addTap(tap) {
  if (!isWaiting(tap.lift)) keep(TAP + tap.lift, tap);
  if (openLift()?.lift === tap.lift) keep(OPEN, null);
}

async function send(tap, csrf) {
  const response = await fetch(tap.action, {
    method: "POST",
    headers: { "HX-Request": "true", "X-CSRF-Token": csrf },
    body: new URLSearchParams(tap.fields),
    signal: AbortSignal.timeout(PATIENCE_MS),
  });
  if (response.status >= 500 || TRY_LATER.includes(response.status)) return;
  // Only Liftgate's own answer ends a tap, and not that of a proxy or a network's sign-in page.
  const next = response.headers.get("HX-Redirect");
  const refusal = next ? null : (await response.json()).detail;
  if (!next && !refusal) return;
  keep(TAP + tap.lift, null);
  document.dispatchEvent(new CustomEvent("tap:sent", { detail: { tap, refusal } }));
}

export function sendTaps(csrf) {
  sending ??= Promise.allSettled(waitingTaps().map((tap) => send(tap, csrf))).then(() => (sending = null));
  return sending;
}

export function describe(taps) {
  const said = taps.map((tap) => `${tap.piece} ${tap.action.endsWith("/complete") ? "lifted" : "not lifted"}`);
  return `Saved on this tablet: ${said.join(", ")}. It is sent as soon as the server answers.`;
}
