// Keeps every [data-live] region up to date, and says so when the server cannot be reached.
//
// A region has an id. It is fetched again from the address in data-live, or else from the page's own,
// on each tick and on each event whose topic is in data-live-on (all topics if that is absent).

const SILENCE_MS = 12_000;
const RETRY_MS = 2_000;
const PAUSE_MS = 250;

const fetching = new Map();
const failing = new Set();
let stream, timer;

function showConnection(source, works) {
  failing[works ? "delete" : "add"](source);
  document.body.classList.toggle("is-offline", failing.size > 0);
  document.getElementById("offline").hidden = failing.size === 0;
}

const regions = () => [...document.querySelectorAll("[data-live]")];
const ownAddress = () => ("posted" in document.body.dataset ? "" : location.pathname + location.search);
const sourceOf = (region) => region.dataset.live || ownAddress();

function isEdited(field) {
  if (field.type === "checkbox" || field.type === "radio") return field.checked !== field.defaultChecked;
  if (field.options) return field.selectedIndex !== Math.max(0, [...field.options].findIndex((one) => one.defaultSelected));
  return "defaultValue" in field && field.value !== field.defaultValue;
}

function isInUse(node) {
  if (!node.matches?.("form, input, select, textarea, [data-keep]")) return false;
  const fields = node.elements ? [...node.elements] : [node];
  return "keep" in node.dataset || node.contains(document.activeElement) || fields.some(isEdited);
}

/** Brings the regions that came from this address in line with a newer copy of it. */
export function update(address, html) {
  const fresh = new DOMParser().parseFromString(html, "text/html");
  for (const region of regions().filter((one) => sourceOf(one) === address)) {
    const replacement = fresh.getElementById(region.id);
    if (!replacement) continue;
    Idiomorph.morph(region, replacement, {
      callbacks: {
        beforeNodeMorphed: (node) => !isInUse(node),
        beforeAttributeUpdated: (name) => name !== "open",
      },
    });
    htmx.process(region);
    region.dispatchEvent(new CustomEvent("live:updated", { bubbles: true }));
  }
}

export function fetchPart(address, timeoutMs = SILENCE_MS) {
  return fetch(address, { headers: { "X-Live": "1" }, cache: "no-store", signal: AbortSignal.timeout(timeoutMs) });
}

async function refresh(address, isTick = false) {
  const running = fetching.has(address);
  fetching.set(address, running);
  if (running) return;
  const started = performance.now();
  try {
    const response = await fetchPart(address);
    if (response.status === 401) return signedOut();
    if (response.ok) update(address, await response.text());
    showConnection("page", response.ok);
  } catch {
    showConnection("page", false);
  }
  // A slow page is asked for less often, so that a burst of events cannot swamp the server.
  // Ticks come in no bursts, so news need not wait after one.
  const pauseMs = isTick ? 0 : Math.max(PAUSE_MS, 2 * Math.min(performance.now() - started, 1000));
  setTimeout(() => {
    const wantedAgain = fetching.get(address);
    fetching.delete(address);
    if (wantedAgain) refresh(address);
  }, pauseMs);
}

function changed(topics) {
  const wants = (region) => !topics || (region.dataset.liveOn?.split(" ").some((one) => topics.includes(one)) ?? true);
  new Set(regions().filter(wants).map(sourceOf).filter(Boolean)).forEach((address) => refresh(address, !topics));
  document.dispatchEvent(new CustomEvent("live:change", { detail: { topics } }));
}

function signedOut() {
  disconnect();
  location.assign(`/sign-in?next=${encodeURIComponent(ownAddress() || "/")}`);
}

function disconnect() {
  clearTimeout(timer);
  stream?.close();
}

function lost() {
  disconnect();
  showConnection("stream", false);
  timer = setTimeout(async () => {
    // An EventSource does not tell why it was refused.
    const answer = await fetchPart("/account", RETRY_MS).catch(() => null);
    if (answer?.status === 401) signedOut();
    else connect();
  }, RETRY_MS);
}

function connect() {
  disconnect();
  // A browser allows six connections to a server, so hidden tabs give theirs up.
  if (document.hidden) return;
  const expectMore = () => {
    clearTimeout(timer);
    timer = setTimeout(lost, SILENCE_MS);
  };
  stream = new EventSource("/live");
  stream.addEventListener("tick", () => {
    expectMore();
    showConnection("stream", true);
    changed(null);
  });
  stream.addEventListener("change", (event) => changed(event.data.split(" ")));
  stream.addEventListener("signed-out", signedOut);
  stream.addEventListener("error", lost);
  expectMore();
}

if ("signedIn" in document.body.dataset && document.querySelector("[data-live], [data-listens]")) {
  addEventListener("pageshow", (event) => event.persisted && connect());
  addEventListener("pagehide", disconnect);
  addEventListener("offline", lost);
  document.addEventListener("visibilitychange", connect);
  connect();
}
