// Inspections that wait on this tablet. Each has a key of its own, so that two open pages cannot overwrite each other.

const PREFIX = "liftgate.inspection.";
const RETRY_MS = 3_000;
const PATIENCE_MS = 15_000;

export const state = { signedOut: false };
let sending = false;

export function all() {
  const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
  const items = keys.map((key) => JSON.parse(localStorage.getItem(key))).filter(Boolean);
  return items.sort((a, b) => Date.parse(a.sent.inspected_at) - Date.parse(b.sent.inspected_at));
}

export const keep = (item) => localStorage.setItem(PREFIX + item.sent.reference, JSON.stringify(item));
export const forget = (item) => localStorage.removeItem(PREFIX + item.sent.reference);

/** Sends the inspector's own, oldest first. The server knows a repeat by its reference. */
export async function send(inspector, changed) {
  if (sending) return;
  sending = true;
  try {
    for (const item of all().filter((one) => !one.receipt && one.sent.inspector === inspector)) {
      const response = await fetch("/devices/register/round", {
        method: "POST",
        headers: { "X-Live": "1", "X-CSRF-Token": document.querySelector("meta[name=csrf]").content },
        body: new URLSearchParams({ inspection: JSON.stringify(item.sent) }),
        signal: AbortSignal.timeout(PATIENCE_MS),
      });
      state.signedOut = [401, 403, 409].includes(response.status);
      if (!response.ok && ![404, 422].includes(response.status)) break;
      // A proxy's page is no answer of ours, and the inspection goes on waiting.
      const answer = await response.json();
      const refusal = { verdict: null, usable: false, message: `Not recorded: ${answer.detail}. Enter it on the device's own page.` };
      keep({ ...item, receipt: response.ok ? answer : refusal });
      changed(item.sent.reference);
    }
  } catch {
    // No network: the next try comes by itself.
  }
  sending = false;
  changed();
}

export function keepSending(inspector, changed) {
  const again = () => send(inspector, changed);
  addEventListener("online", again);
  setInterval(again, RETRY_MS);
  again();
}
