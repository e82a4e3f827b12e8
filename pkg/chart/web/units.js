// Writes the numbers of an axis in a unit that suits their size, and measures text.
(lzwlab => {
  const plot = lzwlab.plot ??= {};
  const seconds = [["ns", 1e-9], ["µs", 1e-6], ["ms", 1e-3], ["s", 1]];
  const bytes = [["bytes", 1], ["KB", 1e3], ["MB", 1e6], ["GB", 1e9], ["TB", 1e12]];

  function digits(value, significant) {
    const size = Math.abs(value);
    if (size && (size < 1e-5 || size >= 1e15)) return value.toExponential(2);
    return value.toLocaleString("en-US", size >= 10 ** significant ? {maximumFractionDigits: 0} : {maximumSignificantDigits: significant});
  }

  // plot.unit describes the axis of that name and unit, whose values reach largest.
  plot.unit = (name, unit, largest, log, whole) => {
    const units = unit === "bytes" ? bytes : seconds.some(([u]) => u === unit) ? seconds : [[unit, 1]];
    const given = units.find(([u]) => u === unit)[1];
    const unitFor = value => {
      const [u, size] = units.findLast(([, size]) => Math.abs(value) * given >= size * 0.9995) ?? (value ? units[0] : [unit, given]);
      return [u, size / given];
    };
    const withUnit = (value, significant) => {
      const [u, size] = unitFor(value);
      return digits(value / size, significant) + (u === "%" ? u : u && !u.includes("÷") ? " " + u : "");
    };
    const [common, size] = unitFor(largest / 2);
    function brief(value) {
      const magnitude = Math.abs(value);
      if (unit === "%" && magnitude >= 0.05 && magnitude < 1e15) return value.toLocaleString("en-US", {maximumFractionDigits: magnitude < 99.95 || magnitude >= 100 ? 1 : 3}) + "%";
      if (units === seconds && !log && magnitude >= size / 100) return `${digits(value / size, 3)} ${common}`;
      if (units.length > 1 || unit === "%") return withUnit(value, 3).replace("bytes", "B");
      return whole || Number.isInteger(value) || magnitude < 1 || magnitude >= 100 ? digits(value, 3) : value.toPrecision(3);
    }
    const ownUnits = log && units.length > 1;
    const bracket = [ownUnits ? "" : common, log ? "log scale" : ""].filter(Boolean).join(", ");
    return {
      name, percent: unit === "%",
      label: bracket ? `${name} (${bracket})`.trim() : name,
      tick: value => ownUnits ? withUnit(value, 3).replace("bytes", "B") : digits(value / size, 5),
      brief,
      exact: value => unit === "bytes" ? digits(value, 4) + (value === 1 ? " byte" : " bytes") : withUnit(value, 4),
    };
  };

  // plot.measure returns the width of text in plot.font, which the layout sets.
  let pen;
  plot.measure = (text, size = 12, weight = "") => {
    pen ??= document.createElement("canvas").getContext("2d");
    pen.font = `${weight} ${size}px ${plot.font}`;
    return pen.measureText(text).width;
  };

  // plot.lineHeight returns the height that a line of text takes, which differs from font to font.
  plot.lineHeight = (size = 12, weight = "") => {
    plot.measure("", size, weight);
    const {fontBoundingBoxAscent: ascent = size, fontBoundingBoxDescent: descent = size / 3} = pen.measureText("Ág");
    return Math.ceil(ascent + descent);
  };

  // plot.clip shortens text in the middle, since names often differ at their ends.
  plot.clip = (text, width, size, weight) => {
    const letters = [...text];
    for (let n = Math.min(letters.length, 160); n > 1 && plot.measure(text, size, weight) > width; n--) {
      text = letters.slice(0, n >> 1).join("") + "…" + letters.slice(letters.length - (n - 1 >> 1)).join("");
    }
    return text;
  };

  // plot.wrap breaks text between words, into no more than most lines.
  plot.wrap = (text, width, most, size, weight) => {
    const lines = [];
    for (const word of text ? text.split(/(?<=[ /])/) : []) {
      const last = lines.length - 1;
      if (last >= 0 && (lines.length === most || plot.measure((lines[last] + word).trim(), size, weight) <= width)) lines[last] += word;
      else lines.push(word);
    }
    return lines.map(line => plot.clip(line.trim(), width, size, weight));
  };
})(window.lzwlab);
