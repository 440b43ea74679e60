// Shows an entity's details on pointing or keyboard focus, and marks it on every map.
const card = document.getElementById("details");

function hide() {
  card.hidden = true;
  for (const shape of document.querySelectorAll(".marked")) shape.classList.remove("marked");
}

function show(shape, x, y) {
  hide();
  card.textContent = shape.getAttribute("aria-label");
  card.hidden = false;
  const { clientWidth, clientHeight } = document.documentElement;
  const left = Math.max(4, Math.min(x + 14, clientWidth - card.offsetWidth - 4));
  const fitsBelow = y + 14 + card.offsetHeight < clientHeight;
  const top = Math.max(4, fitsBelow ? y + 14 : y - 14 - card.offsetHeight);
  card.style.left = `${left + scrollX}px`;
  card.style.top = `${top + scrollY}px`;
  for (const twin of document.querySelectorAll(`[data-entity="${shape.dataset.entity}"]`)) {
    twin.classList.add("marked");
  }
}

for (const shape of document.querySelectorAll("[data-entity]")) {
  shape.addEventListener("mousemove", (event) => show(shape, event.clientX, event.clientY));
  shape.addEventListener("mouseleave", hide);
}
// On the document: a focus listener on an SVG element would make it a tab stop in Chromium.
document.addEventListener("focusin", ({ target }) => {
  if (!target.matches("[data-entity]:focus-visible")) return;
  requestAnimationFrame(() => {  // once the browser has scrolled to it
    const box = target.getBoundingClientRect();
    show(target, box.right - 8, box.bottom - 8);
  });
});
document.addEventListener("focusout", hide);
document.addEventListener("keydown", (event) => event.key === "Escape" && hide());
