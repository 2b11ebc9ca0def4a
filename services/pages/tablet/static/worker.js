// With no connection, a tablet page becomes one red page instead of the browser's error.
// No page from the server is ever stored, so no verdict can outlive it.

const CACHE = "tablet-offline";
const FILES = ["offline.html", "offline.css", "offline.js", "outbox.js"].map((name) => `/static/tablet/${name}`);

const store = async () => (await caches.open(CACHE)).addAll(FILES);
let stored = false;

addEventListener("install", (event) => event.waitUntil(store().then(() => skipWaiting())));
addEventListener("activate", (event) => event.waitUntil(clients.claim()));

addEventListener("fetch", (event) => {
  const { request } = event;
  const path = new URL(request.url).pathname;
  if (request.mode !== "navigate" && !FILES.includes(path)) return;
  event.respondWith(fetch(request).catch(() => caches.match(request.mode === "navigate" ? FILES[0] : path)));
  // An upgrade may change these files and leave this one as it is.
  if (!stored) event.waitUntil(store().catch(() => (stored = false)));
  stored = true;
});
