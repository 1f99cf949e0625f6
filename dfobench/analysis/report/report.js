"use strict";
const byName = new Intl.Collator("en", { numeric: true }).compare;

for (const section of document.querySelectorAll("section")) {
  const table = section.querySelector("table.problems");
  const body = table.tBodies[0];
  const [search, onlyUnsolved] = section.querySelectorAll(".controls input");

  const filter = () => {
    const wanted = search.value.trim().toLowerCase();
    let shown = 0;
    for (const row of body.rows) {
      const named = row.cells[0].textContent.toLowerCase().includes(wanted);
      row.hidden = !named || (onlyUnsolved.checked && !row.classList.contains("unsolved"));
      shown += !row.hidden;
    }
    section.querySelector("output").value = `${shown} of ${body.rows.length}`;
  };
  search.addEventListener("input", filter);
  onlyUnsolved.addEventListener("change", filter);
  filter();

  table.tHead.addEventListener("click", (event) => {
    const heading = event.target.closest("th");
    if (!heading?.querySelector("button")) return;
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const column = heading.cellIndex;
    const value = (row) => Number(row.cells[column].dataset.value.replace("inf", "Infinity"));
    const compare = column
      ? (a, b) => (value(a) > value(b)) - (value(a) < value(b))
      : (a, b) => byName(a.cells[0].textContent, b.cells[0].textContent);
    body.append(...[...body.rows].sort((a, b) => sign * compare(a, b)));
  });

  body.addEventListener("click", (event) => event.target.closest(".sketch")?.classList.toggle("large"));
}
