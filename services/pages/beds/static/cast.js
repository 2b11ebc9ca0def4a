// Sends each scan without leaving the page, so that the next scan loses no character.

const form = document.getElementById("scan");
let scans = Promise.resolve();

/** A refusal stays in view while the scanning goes on: the person may be looking at the next mould. */
function refuse(why) {
  const notice = Object.assign(document.createElement("p"), { className: "notice bad" });
  notice.textContent = `Not added: ${why}.`;
  document.getElementById("refused").append(notice);
  navigator.vibrate?.([200, 100, 200]);
}

async function send(code) {
  try {
    const response = await fetch(`${form.getAttribute("action")}/scan`, {
      method: "POST",
      headers: { "X-Live": "1", "X-CSRF-Token": document.querySelector("meta[name=csrf]").content },
      body: new URLSearchParams({ code }),
      signal: AbortSignal.timeout(12_000),
    });
    if (response.redirected) return location.assign(response.url);
    if (!response.ok) return refuse((await response.json()).detail);
    const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
    document.getElementById("casting").replaceWith(fresh.getElementById("casting"));
  } catch {
    refuse(`the server did not answer. Scan ${code} again`);
  }
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  const code = form.elements.code.value.trim();
  form.elements.code.value = "";
  if (code) scans = scans.then(() => send(code));
});
