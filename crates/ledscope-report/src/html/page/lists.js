// Filters the lists of a report, and unfolds what a link or the printer needs.

for (const form of document.querySelectorAll("form.filter")) {
  const search = /** @type {HTMLInputElement} */ (form.querySelector("input"));
  const list = /** @type {HTMLElement} */ (form.closest(".filtered"));
  form.removeAttribute("hidden");
  form.addEventListener("submit", (event) => event.preventDefault());
  search.addEventListener("input", () => {
    const words = search.value.toLowerCase().split(/\s+/);
    for (const item of list.querySelectorAll("[data-words], tr.entry")) {
      const text = item.getAttribute("data-words") ?? `${item.textContent} ${item.getAttribute("data-faults")}`;
      const fits = words.every((word) => text.toLowerCase().includes(word));
      item.toggleAttribute("hidden", !fits);
      if (fits && search.value !== "") unfold(item);
    }
  });
}

/** @param {Element | null} element */
function unfold(element) {
  for (let fold = element?.closest("details"); fold; fold = fold.parentElement?.closest("details")) {
    fold.open = true;
  }
}

function unfoldTarget() {
  unfold(document.getElementById(location.hash.slice(1)));
}

addEventListener("hashchange", unfoldTarget);
unfoldTarget();
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach(unfold));
