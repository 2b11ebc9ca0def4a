// Labels come from a scanner that types, from the camera, or from the keyboard. All end in the scan box.

import { fetchPart, update } from "../live.js";
import { toast } from "../shell.js";

const form = document.getElementById("scan");
let scans = Promise.resolve();

/** Puts a scan and the stated rigging in the address. The page stays, so the next scan loses no character. */
async function send(code = "") {
  const query = new URLSearchParams(new FormData(form));
  for (const field of document.querySelectorAll(".as-rigged select")) query.set(field.name, field.value);
  query.set("code", code);
  const failed = (why) => code && toast(`${code} was not added: ${why}.`);
  try {
    const response = await fetchPart(`${location.pathname}?${query}`);
    if (!response.ok) return failed((await response.json()).detail);
    const { pathname, search } = new URL(response.url);
    if (pathname !== location.pathname) return location.assign(response.url);
    const html = await response.text();
    history.replaceState(null, "", pathname + search);
    update(pathname + search, html);
    if (document.querySelector(".slots .bad")) navigator.vibrate?.([200, 100, 200]);
  } catch {
    failed("the server did not answer. Scan it again");
  }
}

/** For a scan that changes something. A refusal stays on the page until the next scan. */
async function post(code) {
  const address = form.getAttribute("action");
  const body = new URLSearchParams({ code, csrf: form.elements.csrf.value });
  try {
    const response = await fetch(address, { method: "POST", body, headers: { "X-Live": "1" }, signal: AbortSignal.timeout(12_000) });
    if (!response.headers.get("Content-Type").startsWith("text/html")) return toast(`${code}: ${(await response.json()).detail}.`);
    if (new URL(response.url).pathname !== location.pathname) return location.assign(response.url);
    const html = await response.text();
    const faults = new DOMParser().parseFromString(html, "text/html").getElementById("faults");
    document.getElementById("faults")?.remove();
    if (faults) document.querySelector(".page-head").after(faults);
    if (faults) navigator.vibrate?.([200, 100, 200]);
    update(address, html);
  } catch {
    toast(`${code} was not added: the server did not answer. Scan it again.`);
  }
}

function takeScansBy(take) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const code = form.elements.code.value.trim();
    form.elements.code.value = "";
    if (code) scans = scans.then(() => take(code));
  });
}

function takeScansInPlace() {
  takeScansBy(send);
  const affirmAgain = () => document.querySelectorAll("input[name=pre_use_check]").forEach((box) => (box.checked = false));
  document.addEventListener("change", ({ target }) => {
    if (!target.closest(".as-rigged")) return;
    affirmAgain();
    scans = scans.then(() => send());
  });
  addEventListener("pagehide", affirmAgain);
}

/** A scanner types wherever the focus is, where its letters would pick from a list and its Enter press a button. */
function catchKeystrokes() {
  const box = form.elements.code;
  document.addEventListener("keydown", (event) => {
    const isText = event.key?.length === 1 && event.key !== " " && !event.ctrlKey && !event.metaKey;
    if (isText && !event.target.matches("input:not([type=checkbox]), textarea")) {
      box.focus();
      box.select();
    }
    if (event.key === "Tab" && event.target === box && box.value !== box.defaultValue && box.value) {
      event.preventDefault();
      form.requestSubmit();
    }
  });
}

async function readWithCamera() {
  const dialog = document.getElementById("camera");
  const video = dialog.querySelector("video");
  const seen = new Set();
  let stream;
  try {
    stream = video.srcObject = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment" } });
    dialog.showModal();
    dialog.querySelector("p").textContent = "Hold one label in view.";
    await video.play();
    const detector = new BarcodeDetector();
    while (dialog.open) {
      const labels = await detector.detect(video);
      // With two labels in view there is no telling which one is meant.
      if (labels.length === 1 && !seen.has(labels[0].rawValue)) {
        seen.add((form.elements.code.value = labels[0].rawValue));
        form.requestSubmit();
        await scans;
        dialog.querySelector("p").textContent = `Read ${labels[0].rawValue}. Hold the next one in view.`;
        if (!document.querySelector(".slots .vacant") || document.querySelector(".slots .bad")) break;
      }
      await new Promise((resume) => setTimeout(resume, 150));
    }
  } catch {
    toast("The camera cannot be used. Allow it in the browser, or type the label.");
  } finally {
    dialog.close();
    stream?.getTracks().forEach((track) => track.stop());
  }
}

if (form) {
  if ("inPlace" in form.dataset) takeScansInPlace();
  if (form.method === "post") takeScansBy(post);
  catchKeystrokes();
  const button = document.getElementById("use-camera");
  button.hidden = !("BarcodeDetector" in window && navigator.mediaDevices);
  button.addEventListener("click", readWithCamera);
}
