"use strict";

const MAX_SHOWN = 200;
const element = (id) => document.getElementById(id);
const input = document.querySelector("input");

// A library has a hundred thousand symbols, so they are read when the first search needs them.
let known;
function symbols() {
  return (known ??= JSON.parse(element("symbols").textContent).flatMap(([page, dsect, rows]) => {
    const owners = [page.toLowerCase(), dsect.toLowerCase()];
    return rows.map(([label, comment, offset, length]) => ({
      page, dsect, owners, label, comment, offset, length,
      name: label.toLowerCase(),
      text: comment.toLowerCase(),
    }));
  }));
}

// 0x18, X'18' and +18 are hex. Bare digits may be hex or decimal.
function offsets(term) {
  const marked = /^(?:0x|x'|\+)([0-9a-f]+)'?$/.exec(term);
  if (marked) return [parseInt(marked[1], 16)];
  if (!/^\d[0-9a-f]*$/.test(term)) return [];
  return /^[1-9]\d*$/.test(term) ? [parseInt(term, 16), parseInt(term, 10)] : [parseInt(term, 16)];
}

// Lower is better; Infinity is no match.
function rank(symbol, { term, places, isNumber }) {
  const { name, text, offset, length } = symbol;
  // D2 and R10 are a monitor record's numbers, and R1 is not R10.
  if (isNumber && /^D\d+ R\d+ /.test(symbol.comment)) {
    return symbol.comment.toLowerCase().split(" ", 2).includes(term) ? 0 : Infinity;
  }
  if (name === term) return 0;
  if (places.includes(offset)) return 1;
  if (name.startsWith(term)) return 2;
  if (offset !== null && places.some((place) => place > offset && place < offset + length)) return 3;
  if (name.includes(term)) return 4;
  if (text.includes(term)) return 5;
  return symbol.owners.includes(term) ? 6 : Infinity;
}

function item({ page, dsect, label, comment, offset }) {
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  // Windows keeps these names for devices.
  const file = page.toLowerCase().replace(/^(aux|con|conin\$|conout\$|nul|prn|com\d|lpt\d)$/, "$&-page");
  const href = `pages/${encodeURIComponent(file)}.html#${encodeURIComponent(label)}`;
  const owner = page.toLowerCase() === dsect.toLowerCase() ? dsect : `${page}, ${dsect}`;
  const place = offset === null ? owner : `${owner} +${offset.toString(16).toUpperCase().padStart(4, "0")}`;
  const row = make("li", {});
  row.append(
    make("a", { href, textContent: label }),
    make("span", { className: "muted", textContent: place }),
    make("span", { textContent: comment }),
  );
  return row;
}

function search() {
  const terms = input.value.toLowerCase().split(/\s+/).filter(Boolean)
    .map((term) => ({ term, places: offsets(term), isNumber: /^[dr]\d+$/.test(term) }));
  // The best of each score are all that can be shown, so nothing is sorted.
  const byScore = [];
  let count = 0;
  for (const symbol of terms.length ? symbols() : []) {
    let score = 0;
    for (let index = 0; index < terms.length && score < Infinity; index++) score += rank(symbol, terms[index]);
    if (score === Infinity) continue;
    count++;
    if ((byScore[score] ??= []).length < MAX_SHOWN) byScore[score].push(symbol);
  }
  const shown = count > MAX_SHOWN ? `, the first ${MAX_SHOWN} shown` : "";
  element("results").replaceChildren(...byScore.flat().slice(0, MAX_SHOWN).map(item));
  element("count").textContent = terms.length ? `${count} found${shown}` : "";
  element("blocks").hidden = terms.length > 0;
}

input.value ||= new URLSearchParams(location.search).get("q") ?? "";
input.addEventListener("input", search);
input.addEventListener("focus", () => setTimeout(symbols));
input.form.addEventListener("submit", (event) => {
  event.preventDefault();
  element("results").querySelector("a")?.click();
});
addEventListener("pageshow", search);
document.addEventListener("keydown", (event) => {
  if (event.key === "/" && event.target !== input) {
    event.preventDefault();
    input.focus();
  }
});
