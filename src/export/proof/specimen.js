// The text and the sizes in which a font is shown.

// A pangram if a font has its letters, or else the first characters that it draws.
function sampleText(characters) {
  const pangram = "Sphinx of black quartz, judge my vow";
  const choices = [`${pangram} 0123456789`, pangram, pangram.toUpperCase().replace(",", ""), pangram.toLowerCase()];
  const settable = (text) => [...text].every((character) => character === " " || characters.has(character));
  return choices.find(settable) ?? [...characters].slice(0, 40).join("");
}

// Fills a box with a label and an empty line for the font's own size and some others, and returns the lines.
function sizeLines(box, native, others) {
  const sizes = [...new Set([native, ...others])].filter((size) => size <= 200).sort((a, b) => a - b);
  box.replaceChildren();
  return sizes.map((size) => {
    const line = element("div", "set");
    line.style.fontSize = `${size}px`;
    box.append(element("span", "quiet", `${+size.toFixed(1)} px${size === native ? ", native" : ""}`), line);
    return line;
  });
}
