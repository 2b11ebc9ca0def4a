// Labels come from a scanner that types, from the camera, or from the keyboard. All end in the scan box.

import { toast } from "../shell.js";
import { go, inTurn } from "./screen.js";

const scanForm = () => document.getElementById("scan");
let scans = Promise.resolve(true);

/** Sends a scan by the box of the screen that is shown by now, with the rigging as it is stated there. */
async function send(code = "") {
  const form = scanForm();
  const [address, posts] = [form.getAttribute("action"), form.method === "post"];
  const fields = new URLSearchParams(new FormData(form));
  for (const field of document.querySelectorAll(".as-rigged select")) fields.set(field.name, field.value);
  fields.set("code", code);
  await (posts ? go(address, { body: fields, inPlace: true }) : go(`${address}?${fields}`, { inPlace: "inPlace" in form.dataset }));
  if (document.querySelector(posts ? "#faults" : ".slots .bad")) navigator.vibrate?.([200, 100, 200]);
}

function takeScans() {
  document.addEventListener("submit", (event) => {
    const form = event.target;
    // The pages for casting share the box, and send it their own way.
    if (form !== scanForm() || !(form.method === "post" || location.pathname.startsWith("/tablet"))) return;
    event.preventDefault();
    const code = form.elements.code.value.trim();
    form.elements.code.value = "";
    if (code) scans = inTurn(() => send(code), code);
  }, { capture: true });
}

function takeChangesOfRigging() {
  const affirmAgain = () => document.querySelectorAll("input[name=pre_use_check]").forEach((box) => (box.checked = false));
  document.addEventListener("change", ({ target }) => {
    if (!target.closest(".as-rigged")) return;
    affirmAgain();
    inTurn(() => target.isConnected && send());
  });
  addEventListener("pagehide", affirmAgain);
}

/** A scanner types wherever the focus is, where its letters would pick from a list and its Enter press a button. */
function catchKeystrokes() {
  document.addEventListener("keydown", (event) => {
    const box = scanForm()?.elements.code;
    if (!box) return;
    const isText = event.key?.length === 1 && event.key !== " " && !event.ctrlKey && !event.metaKey;
    if (isText && !event.target.matches("input:not([type=checkbox]), textarea")) {
      box.focus();
      box.select();
    }
    if (event.key === "Tab" && event.target === box && box.value !== box.defaultValue && box.value) {
      event.preventDefault();
      box.form.requestSubmit();
    }
  });
}

async function readWithCamera() {
  const [form, dialog] = [scanForm(), document.getElementById("camera")];
  const video = dialog.querySelector("video");
  const seen = new Set();
  let stream;
  try {
    stream = video.srcObject = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment" } });
    dialog.showModal();
    dialog.querySelector("p").textContent = "Hold one label in view.";
    await video.play();
    const detector = new BarcodeDetector();
    // It goes with its screen, so that the next one can be read.
    while (dialog.open && dialog.isConnected) {
      const labels = await detector.detect(video);
      // With two labels in view there is no telling which one is meant.
      if (dialog.isConnected && labels.length === 1 && !seen.has(labels[0].rawValue)) {
        seen.add((form.elements.code.value = labels[0].rawValue));
        form.requestSubmit();
        // An open camera would hide the message.
        if (!(await scans)) break;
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

function offerCamera() {
  const button = document.getElementById("use-camera");
  if (!button) return;
  button.hidden = !("BarcodeDetector" in window && navigator.mediaDevices);
  button.addEventListener("click", readWithCamera);
}

takeScans();
takeChangesOfRigging();
catchKeystrokes();
offerCamera();
document.addEventListener("screen:shown", offerCamera);
