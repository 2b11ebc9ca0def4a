// A round of inspections. All that it needs came with the page, and what it records waits in the outbox.

import { judge, limitInWords, typedNumber } from "./judging.js";
import * as outbox from "./outbox.js";

const DUE = ["overdue", "quarantined", "uninspected", "due_soon"];
const DUE_SHOWN = 60;
const LOOKS = {
  pass: ["good", "Pass", "Record the pass", "primary"],
  repair: ["warn", "Repair", "Quarantine for repair", "danger"],
  discard: ["bad", "Discard", "Discard for ever", "danger"],
  incomplete: ["plain", "No verdict yet", "Record", ""],
};

const part = (id) => document.getElementById(id);
const pack = JSON.parse(part("pack").textContent);
const keyOf = (serial) => serial.normalize("NFKC").toUpperCase().toLowerCase().replace(/\s/g, "");
const devices = new Map(pack.devices.map((device) => [keyOf(device.serial), device]));
const sheet = part("sheet"), scan = part("scan").serial, loadedAt = Date.now();
const fieldOf = (name) => sheet.querySelector(`[name=${name}]:not([type=hidden])`);
const textOf = (name) => fieldOf(name).value.replace(/[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]/g, "").trim();
const inspected = new Set(outbox.all().filter((item) => !item.receipt).map((item) => item.sent.serial));
let device = null, edited = false, drawn = "";

function make(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

// Counted from the server's time. The steady timer may stand still while the tablet sleeps.
const startedAt = performance.now();
const serverNow = () => new Date(Date.parse(pack.opened_at) + Math.max(performance.now() - startedAt, Date.now() - loadedAt));

function tell(tone, text) {
  Object.assign(part("told"), { className: `notice ${tone}`, textContent: text, hidden: !text });
  if (text) part("told").scrollIntoView({ block: "nearest" });
}

function open(serial) {
  const found = devices.get(keyOf(serial));
  if (!found) return tell("bad", `${serial} was not in the register when this page was opened. Take it away, and register it.`);
  if (found.status === "discarded") return tell("bad", `${found.serial} is discarded for ever. Take it away now.`);
  if (!pack.forms[found.article]) return tell("bad", `The catalogue has no ${found.article}. Take ${found.serial} away.`);
  if (found === device || !leave()) return;
  device = found;
  const form = pack.forms[device.article];
  const load = device.capacity_kn && `${device.capacity_kn} kN (${device.capacity_kn / 10} t)`;
  const boxes = (list) => Object.entries(list).map(([value, text]) =>
    make("label", { className: "choice" }, make("input", { type: "checkbox", name: "findings.defects", value }), make("span", {}, text)));
  sheet.reset();
  part("device").textContent = device.serial;
  part("marks").textContent = `${[device.article, device.thread && `${device.thread} thread`, load].filter(Boolean).join(", ")}. `
    + `Compare that with its marking. Status: ${device.status.replace("_", " ")}.`;
  Object.assign(part("why"), { textContent: `Why it is ${device.status}: ${device.why}`, hidden: !device.why });
  part("measures").replaceChildren(...form.measures.map((measure, index) => make("div", { className: "measure alone" }, make("div", { className: "field" },
    make("label", { htmlFor: `measure-${index}` }, measure.label + (measure.unit && ` (${measure.unit})`)),
    make("input", { id: `measure-${index}`, inputMode: "decimal", autocomplete: "off" }),
    make("p", { className: "hint" }, `Limit: ${limitInWords(measure)}`)))));
  part("defects").replaceChildren(...boxes(form.defects));
  part("repairs").replaceChildren(...boxes(form.repairs));
  sheet.hidden = false;
  showVerdict();
  (part("measure-0") ?? scan).focus();
}

/** Records the open form if it has a verdict. False if it must stay open. */
function leave() {
  if (!device || !edited) return true;
  if (outlook().verdict !== "incomplete") return record();
  if (!confirm(`The form of ${device.serial} is not finished. Throw it away?`)) return false;
  edited = false;
  return true;
}

function outlook() {
  const form = pack.forms[device.article], findings = {};
  form.measures.forEach((measure, index) => {
    const value = typedNumber(part(`measure-${index}`).value);
    if (value !== null) findings[measure.name] = value;
  });
  const defects = [...sheet.querySelectorAll("[name='findings.defects']:checked")].map((box) => box.value);
  if (defects.length || fieldOf("no_defects").checked) findings.defects = defects;
  const danger = textOf("dangerous_by"), today = serverNow().toLocaleDateString("sv", { timeZone: document.body.dataset.zone });
  if (danger && !textOf("remedy")) return { verdict: "incomplete", lines: ["Say which defect could become a danger"] };
  return { findings, ...judge(form, findings, { stricter: fieldOf("stricter").checked, dangerNow: danger && danger <= today }) };
}

function showVerdict() {
  const { verdict, lines } = outlook(), [tone, word, action, kind] = LOOKS[verdict];
  const shown = verdict === "incomplete" ? lines.slice(0, 1) : lines;
  part("judged").className = `verdict ${tone}`;
  part("judged").replaceChildren(make("p", { className: "verdict-word" }, word), ...shown.map((line) => make("p", {}, line)));
  Object.assign(part("record"), { textContent: action, className: `button large ${kind}`, disabled: verdict === "incomplete" });
}

function record() {
  const { verdict, lines, findings } = outlook(), { serial } = device;
  if (verdict === "incomplete") return false;
  if (verdict === "discard" && !confirm(`Discard ${serial} for ever? This cannot be undone.\n\n${lines.join("\n")}`)) return false;
  const { round, inspector, opened_at, saw_up_to } = pack;
  const reference = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  const typed = ["note", "occasion", "tests", "remedy", "dangerous_by"].map((name) => [name, textOf(name)]).filter(([, text]) => text);
  const sent = { serial, round, inspector, opened_at, saw_up_to, reference, findings, judged: verdict, inspected_at: serverNow().toISOString() };
  try {
    outbox.keep({ sent: { ...sent, ...Object.fromEntries(typed) } });
  } catch {
    tell("bad", `This tablet could not store the inspection of ${serial}. Write it down, and take the device away if it failed.`);
    return false;
  }
  if (verdict === "pass") tell("good", `${serial} passed.`);
  else tell("bad", `Take ${serial} away now. It failed its inspection.`);
  if (verdict === "discard") device.status = "discarded";
  inspected.add(serial);
  [device, edited, sheet.hidden] = [null, false, true];
  showLists();
  outbox.send(pack.inspector, received);
  scan.focus();
  return true;
}

const isSettled = ({ receipt }) => receipt?.verdict === "pass" && receipt.usable;

function received(reference) {
  const item = reference && outbox.all().find((one) => one.sent.reference === reference);
  if (item && item.sent.judged === "pass" && !isSettled(item)) tell("bad", `${item.sent.serial}: ${item.receipt.message}`);
  showLists();
}

function line(item) {
  const { sent, receipt } = item, failed = sent.judged !== "pass";
  const waits = sent.inspector === pack.inspector ? "Not sent yet." : `Not sent: ${sent.inspector} must sign in on this tablet.`;
  const text = receipt?.message ?? `${LOOKS[sent.judged][1]}. ${waits}${failed ? " Take it away: the gate does not know yet." : ""}`;
  const row = make("li", { className: isSettled(item) ? "good" : receipt || failed ? "bad" : "plain" }, make("strong", {}, sent.serial), make("p", {}, text));
  if (receipt && !isSettled(item)) {
    row.append(make("button", { className: "button small", onclick: () => (outbox.forget(item), showLists()) }, "I have dealt with it"));
  }
  return row;
}

function showLists() {
  const items = outbox.all(), waiting = items.filter((item) => !item.receipt).length;
  part("sign-in").hidden = !(waiting && outbox.state.signedOut);
  if (drawn === (drawn = JSON.stringify([items, inspected.size]))) return;
  part("sending").textContent = waiting ? `${waiting} not sent yet. They are kept on this tablet.` : items.length ? "All are sent." : "None yet.";
  if (items.some((item) => item.receipt?.verdict && item.sent.round === pack.round)) part("report").hidden = false;
  part("made").replaceChildren(...items.reverse().map(line));
  const due = DUE.flatMap((status) => pack.devices.filter((one) => one.status === status && !inspected.has(one.serial)));
  part("due-heading").textContent = `${due.length} still to inspect`;
  part("due-list").replaceChildren(...due.slice(0, DUE_SHOWN).map((one) =>
    make("button", { className: "button", onclick: () => open(one.serial) }, one.serial, make("small", {}, one.place))));
}

part("scan").addEventListener("submit", (event) => {
  event.preventDefault();
  const serial = scan.value;
  scan.value = "";
  if (!part("told").matches(".bad")) tell("", "");
  open(serial);
});

sheet.addEventListener("submit", (event) => (event.preventDefault(), record()));
sheet.addEventListener("input", () => {
  edited = true;
  if (part("told").matches(".good")) part("told").className = "notice plain";
  showVerdict();
});

// Enter never records. After a label that was scanned into a measure, it opens that device's form.
sheet.addEventListener("keydown", (event) => {
  const field = event.target;
  if (event.key !== "Enter" || !field.matches("input")) return;
  event.preventDefault();
  if (!field.closest(".measure")) return;
  const text = field.value;
  const start = Number.isNaN(typedNumber(text)) ? [...text].findIndex((_, at) => !Number.isNaN(typedNumber(text.slice(0, at))) && devices.has(keyOf(text.slice(at)))) : -1;
  if (start < 0) return (field.closest(".measure").nextElementSibling?.querySelector("input") ?? fieldOf("no_defects")).focus();
  field.value = text.slice(0, start);
  edited = [...sheet.querySelectorAll("input, textarea")].some((one) => (one.type === "checkbox" ? one.checked : one.type !== "hidden" && one.value));
  showVerdict();
  open(text.slice(start));
});

// A scanner types wherever the focus is.
document.addEventListener("keydown", ({ key, target, ctrlKey, metaKey }) => {
  if (key?.length === 1 && key !== " " && !ctrlKey && !metaKey && !target.matches("input:not([type=checkbox]), textarea, select")) scan.focus();
});

addEventListener("beforeunload", (event) => (edited || outbox.all().some((item) => !item.receipt)) && event.preventDefault());

outbox.all().filter(isSettled).forEach(outbox.forget);
showLists();
outbox.keepSending(pack.inspector, received);
