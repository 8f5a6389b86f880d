// Sorting and filtering the report's tables, and following its links.

function sortBy(heading) {
  const sign = heading.ariaSort === "descending" ? 1 : -1;
  for (const other of heading.parentElement.children) other.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
  const body = heading.closest("table").tBodies[0];
  const text = row => row.cells[heading.cellIndex].textContent.replace(/[†?≈]+$/, "");
  const order = (a, b) => !a - !b || sign * (isNaN(a - b) ? a.localeCompare(b, "en", { numeric: true }) : a - b);
  body.append(...[...body.rows].sort((a, b) => order(text(a), text(b))));
}

for (const heading of document.querySelectorAll("th")) heading.addEventListener("click", () => sortBy(heading));
on("filter", "input", event => {
  const words = event.target.value.toLowerCase().split(/\s+/);
  for (const row of element("runs").tBodies[0].rows) {
    row.hidden = !words.every(word => row.textContent.toLowerCase().includes(word));
  }
});
addEventListener("hashchange", () => element(location.hash.slice(1))?.setAttribute("open", ""));
