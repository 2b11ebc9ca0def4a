// Conveniences of the register's forms. The server checks all of it again, and alone gives verdicts.

const article = document.querySelector(":is(#add, #correct) [name=article]");

function showFieldsOfArticle() {
  for (const box of document.querySelectorAll("[data-only]")) {
    box.hidden = !(box.dataset.only in article.selectedOptions[0].dataset);
    for (const field of box.querySelectorAll("input, select")) field.disabled = box.hidden;
  }
}

if (article) {
  article.addEventListener("change", showFieldsOfArticle);
  showFieldsOfArticle();
}

// A browser tells of no change when the same file is chosen again after it was mended.
document.querySelector("[name=file]")?.addEventListener("click", ({ target }) => {
  target.value = "";
  document.querySelector("[name=previewed]")?.remove();
});

// "None found" cannot stand beside a ticked defect.
document.querySelector(".defects")?.addEventListener("input", ({ currentTarget: card }) => {
  if (card.querySelector("[name='findings.defects']:checked")) card.querySelector("[type=checkbox][name=no_defects]").checked = false;
});

// Enter, as a caliper or a habit sends it, goes to the next measure and never records the inspection.
document.getElementById("inspection")?.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("input:not([type=file])")) return;
  event.preventDefault();
  event.target.closest(".measure")?.nextElementSibling?.querySelector("input")?.focus();
});
