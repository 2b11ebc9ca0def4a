// A keypad for gloves, since a tablet with a scanner attached hides its own keyboard.
for (const key of document.querySelectorAll("[data-key]")) {
  key.addEventListener("click", () => {
    const pin = key.form.elements.pin;
    pin.value = key.dataset.key ? pin.value + key.dataset.key : "";
  });
}

const zone = document.querySelector("[data-guess-zone]");
const guess = Intl.DateTimeFormat().resolvedOptions().timeZone;
if (zone?.value === "UTC" && !("posted" in document.body.dataset) && [...zone.list.options].some((one) => one.value === guess)) {
  zone.value = guess;
}
