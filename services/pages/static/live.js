// Keeps every [data-live] region up to date, and says so when the server cannot be reached.
//
// A region has an id. It is fetched again from the address in data-live, or else from the page's own,
// on each tick and on each event whose topic is in data-live-on (all topics if that is absent).

const SILENCE_MS = 12_000;
const RETRY_MS = 2_000;
const PAUSE_MS = 250;

const fetching = new Map();
const failing = new Set();
let stream, timer, held;
let holds = 0;

function showConnection(source, works) {
  failing[works ? "delete" : "add"](source);
  document.body.classList.toggle("is-offline", failing.size > 0);
  document.getElementById("offline").hidden = failing.size === 0;
}

const regions = () => [...document.querySelectorAll("[data-live]")];
const ownAddress = () => ("posted" in document.body.dataset ? "" : location.pathname + location.search);
const sourceOf = (region) => region.dataset.live || ownAddress();
const regionsFrom = (address) => regions().filter((one) => sourceOf(one) === address);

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

/** Brings regions in line with a newer copy of their page. */
export function update(fresh, among = regions()) {
  for (const region of among) {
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
  const [started, holdsBefore] = [performance.now(), holds];
  try {
    const response = await fetchPart(address);
    if (response.status === 401) return signedOut();
    const html = await response.text();
    // Else a newer copy has been asked for since.
    if (holds === holdsBefore) {
      if (response.ok) update(new DOMParser().parseFromString(html, "text/html"), regionsFrom(address));
      showConnection("page", response.ok);
    }
  } catch {
    if (holds === holdsBefore) showConnection("page", false);
  }
  // A slow page is asked for less often, so that a burst of events cannot swamp the server.
  // Ticks come in no bursts, so news need not wait after one.
  rest(address, isTick ? 0 : Math.max(PAUSE_MS, 2 * Math.min(performance.now() - started, 1000)));
}

function rest(address, pauseMs) {
  setTimeout(() => {
    const wantedAgain = fetching.get(address);
    fetching.delete(address);
    if (wantedAgain && held) held.push(null);
    else if (wantedAgain && regionsFrom(address).length) refresh(address);
  }, pauseMs);
}

/** For a script that fetches the page itself. News that comes meanwhile is told to what it shows. */
export async function holdingNews(fetchAndShow) {
  held = [];
  holds += 1;
  try {
    await fetchAndShow();
    showConnection("page", true);
    for (const address of regions().map(sourceOf)) {
      if (fetching.has(address)) continue;
      fetching.set(address, false);
      rest(address, PAUSE_MS);
    }
    if (!stream) listen();
  } finally {
    const news = held;
    held = null;
    news.forEach((topics) => changed(topics));
  }
}

function changed(topics) {
  if (held) return held.push(topics);
  const wants = (region) => !topics || (region.dataset.liveOn?.split(" ").some((one) => topics.includes(one)) ?? true);
  new Set(regions().filter(wants).map(sourceOf).filter(Boolean)).forEach((address) => refresh(address, !topics));
  document.dispatchEvent(new CustomEvent("live:change", { detail: { topics } }));
}

export function signedOut() {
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

function listen() {
  if (!("signedIn" in document.body.dataset && document.querySelector("[data-live], [data-listens]"))) return;
  addEventListener("pageshow", (event) => event.persisted && connect());
  addEventListener("pagehide", disconnect);
  addEventListener("offline", lost);
  document.addEventListener("visibilitychange", connect);
  connect();
}

listen();
