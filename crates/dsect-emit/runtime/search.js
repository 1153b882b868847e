"use strict";

const MAX_SHOWN = 200;
const element = (id) => document.getElementById(id);
const input = document.querySelector("input");

const symbols = JSON.parse(element("symbols").textContent).map(
  ([page, dsect, label, comment, offset, length]) => ({
    page, dsect, label, comment, offset, length,
    name: label.toLowerCase(),
    text: `${label} ${comment}`.toLowerCase(),
  }),
);

// 0x18, X'18' and +18 are hex. Bare digits may be hex or decimal, as on IBM's pages.
function offsets(term) {
  const marked = /^(?:0x|x'|\+)([0-9a-f]+)'?$/.exec(term);
  if (marked) return [parseInt(marked[1], 16)];
  if (!/^\d[0-9a-f]*$/.test(term)) return [];
  return /^[1-9]\d*$/.test(term) ? [parseInt(term, 16), parseInt(term, 10)] : [parseInt(term, 16)];
}

// Lower is better; Infinity is no match.
function rank(symbol, term, places) {
  const { name, text, offset, length } = symbol;
  // D2 and R10 are a monitor record's numbers, and R1 is not R10.
  if (/^[dr]\d+$/.test(term) && /^D\d+ R\d+ /.test(symbol.comment)) {
    return symbol.comment.toLowerCase().split(" ", 2).includes(term) ? 0 : Infinity;
  }
  if (name === term) return 0;
  if (places.includes(offset)) return 1;
  if (name.startsWith(term)) return 2;
  if (offset !== null && places.some((place) => place > offset && place < offset + length)) return 3;
  if (name.includes(term)) return 4;
  if (text.includes(term)) return 5;
  return [symbol.page, symbol.dsect].some((owner) => owner.toLowerCase() === term) ? 6 : Infinity;
}

function item({ page, dsect, label, comment, offset }) {
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  // Windows keeps these names for devices.
  const file = page.toLowerCase().replace(/^(aux|con|conin\$|conout\$|nul|prn|com\d|lpt\d)$/, "$&-page");
  const href = `pages/${encodeURIComponent(file)}.html#${encodeURIComponent(label)}`;
  const place = offset === null ? dsect : `${dsect} +${offset.toString(16).toUpperCase().padStart(4, "0")}`;
  const row = make("li", {});
  row.append(
    make("a", { href, textContent: label }),
    make("span", { className: "muted", textContent: place }),
    make("span", { textContent: comment }),
  );
  return row;
}

function search() {
  const terms = input.value.toLowerCase().split(/\s+/).filter(Boolean).map((term) => [term, offsets(term)]);
  const found = (terms.length ? symbols : [])
    .map((symbol) => [terms.reduce((sum, [term, places]) => sum + rank(symbol, term, places), 0), symbol])
    .filter(([score]) => score < Infinity)
    .sort(([one], [other]) => one - other);
  const shown = found.length > MAX_SHOWN ? `, the first ${MAX_SHOWN} shown` : "";
  element("results").replaceChildren(...found.slice(0, MAX_SHOWN).map(([, symbol]) => item(symbol)));
  element("count").textContent = terms.length ? `${found.length} found${shown}` : "";
  element("blocks").hidden = terms.length > 0;
}

input.value ||= new URLSearchParams(location.search).get("q") ?? "";
input.addEventListener("input", search);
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
