// The report on paper, where nothing scrolls or unfolds. A table that is too wide is printed in several parts.

const PAPER_PX = 670;      // A4 or US Letter upright, within the margins
const NAMES_SHARE = 0.45;  // of that width, the most that each part spends on saying again which row is which
let unfolded = [];

const sum = numbers => numbers.reduce((a, b) => a + b, 0);

function copyOf(table, columns) {
  const rows = section => [...section.rows].filter(row => !row.hidden).map((row, place) => made("tr", {},
    ...columns.map(k => row.cells[k]?.cloneNode(true) ?? made("td", { className: "number" }, section === table.tHead ? "" : place + 1))));
  return made("table", { className: "paper" }, made("thead", {}, ...rows(table.tHead)), made("tbody", {}, ...rows(table.tBodies[0])));
}

// With each heading broken into words, and each text as wide as it may be.
function widthsOf(table, columns) {
  const copy = document.body.appendChild(copyOf(table, columns));
  copy.style.width = "max-content";
  for (const heading of copy.querySelectorAll("th button")) heading.style.width = "min-content";
  const widths = [...copy.rows[0].cells].map(cell => cell.offsetWidth);
  copy.remove();
  return widths;
}

// Each part starts with the row's number, and with the first texts that tell the rows apart, if those are short.
function partsOf(table) {
  const columns = [...table.rows[0].cells].map(cell => cell.cellIndex), rows = [...table.tBodies[0].rows];
  const [numberWidth, ...widths] = widthsOf(table, [null, ...columns]);
  if (sum(widths) <= PAPER_PX) return [columns];
  const widthOf = part => sum(part.map(k => widths[k] ?? numberWidth));
  const firstFigure = columns.find(k => rows.some(row => row.cells[k].matches(".number"))) ?? 1;
  const telling = columns.slice(0, firstFigure).filter(k => new Set(rows.map(row => row.cells[k].textContent)).size > 1);
  const names = [null, ...(widthOf(telling) <= NAMES_SHARE * PAPER_PX ? telling : [])];
  const parts = [[null]];
  for (const k of columns) {
    if (widthOf([...parts.at(-1), k]) > PAPER_PX) parts.push(names.filter(name => name === null || name < k));
    parts.at(-1).push(k);
  }
  return parts;
}

function leavePaper() {
  for (const table of document.querySelectorAll(".paper")) table.remove();
  for (const details of unfolded.splice(0)) details.open = false;
}

addEventListener("beforeprint", () => {
  leavePaper();
  unfolded = [...document.querySelectorAll("details:not([open], .run)")];
  for (const details of unfolded) details.open = true;
  for (const table of document.querySelectorAll(".scroll > table")) {
    table.parentElement.after(...partsOf(table).map(columns => copyOf(table, columns)));
  }
});
addEventListener("afterprint", leavePaper);
