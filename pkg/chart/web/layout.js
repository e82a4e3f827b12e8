// Fits a chart's options to the width that it has: wraps the title and the
// legend, turns bars sideways, and leaves room for every label.
(lzwlab => {
  const {plot} = lzwlab;
  const tallest = 1000; // sideways bars scroll beyond this height
  const tallestSaved = 5000; // and end at this one in a saved picture
  const widest = texts => texts.reduce((most, text) => Math.max(most, plot.measure(text)), 0);
  const range = values => values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [Infinity, -Infinity]);

  // describe gathers what the other parts need to know of the data.
  function describe(option, data, width) {
    const {series, xAxis: [xAxis], yAxis: [yAxis]} = option;
    for (const s of series) s.data = (s.data ?? []).map(point => Array.isArray(point) ? {value: point} : point);
    const points = series.flatMap(s => s.data), rules = data.rules ?? [];
    const ruled = (vertical, axis) => rules.filter(r => r.vertical === vertical && (axis.type !== "log" || r.at > 0)).map(r => r.at);
    const xs = points.map(p => p.value[0]).concat(ruled(true, xAxis));
    const ys = points.flatMap(p => p.value[1] === null ? [] : [p.value[1], ...p.spread ?? []]).concat(ruled(false, yAxis));
    const unit = (axis, unit, values) => {
      const log = axis.type === "log", [low, high] = range(log ? values.filter(v => v > 0) : values);
      const whole = values.every(Number.isInteger);
      return {...plot.unit(axis.name ?? "", unit, Math.max(high, -low), log, whole), low, high, log, whole};
    };
    const model = {
      series, rules, type: series.at(-1).type, categories: xAxis.type === "category" ? xAxis.data : null,
      x: unit(xAxis, data.xUnit, xs), y: unit(yAxis, data.yUnit, ys), sideways: false,
    };
    model.floor = model.y.log ? 10 ** Math.floor(Math.log10(model.y.low * 0.9)) : 0;
    model.numbered = model.categories?.every(name => /^[-\d.,–+ ]+$/.test(name));
    if (model.type === "bar") {
      model.valueWidth = widest(points.slice(0, 500).map(p => model.y.brief(p.value[1] ?? 0))) * 11 / 12;
      const slot = (width - 60) / model.categories.length;
      const fits = name => !plot.wrap(name, slot - 10, 2).some(line => line.includes("…"));
      model.sideways = !model.numbered && (slot * 0.7 / series.length < model.valueWidth || !model.categories.every(fits));
    }
    return model;
  }

  // logScale ticks at 1, 2 and 5 where there is room, and ends at the nearest of those.
  function logScale(unit, room, margin, floor) {
    const steps = [];
    for (let e = Math.floor(Math.log10(unit.low)) - 1; e <= Math.ceil(Math.log10(unit.high)) + 1; e++) steps.push(...[1, 2, 5].map(m => Number(`${m}e${e}`)));
    const min = floor ?? steps.findLast(v => v <= unit.low / margin), max = steps.find(v => v >= unit.high * margin && v > min);
    const all = steps.filter(v => v >= min && v <= max), tens = all.filter(v => v.toExponential()[0] === "1");
    return {min, max, startValue: floor, values: all.length <= room || tens.length < 2 ? all : tens};
  }

  function valueAxis(model, unit, across, length) {
    const room = Math.max(2, Math.floor(length / (across ? 80 : 50))), bar = model.type === "bar";
    const axis = {
      type: unit.log ? "log" : "value", name: unit.label, splitNumber: room, minInterval: unit.whole ? 1 : undefined,
      axisLabel: {formatter: unit.tick}, axisLine: {onZero: false}, axisTick: {},
    };
    const measured = unit === model.y || model.type === "scatter";
    if (unit.log) {
      const {values, ...ends} = logScale(unit, room * (across ? 1.4 : 2), measured ? 1.1 : 1, bar ? model.floor : undefined);
      axis.axisLabel.customValues = axis.axisTick.customValues = values;
      return Object.assign(axis, ends);
    }
    if (!measured && unit.low < unit.high) {
      const few = unit.whole && unit.high - unit.low <= length / 26;
      axis.min = unit.low > 0 && unit.low < unit.high / 20 ? 0 : unit.low;
      axis.max = unit.high;
      if (few) axis.splitNumber = axis.max - axis.min;
      else Object.assign(axis.axisLabel, {showMaxLabel: false, showMinLabel: axis.min === 0 || unit.whole && unit.high < 100});
      return Object.assign(axis, {splitLine: {show: false}});
    }
    // A line is given its own range, unless zero is near. The margin keeps points off the frame.
    axis.scale = !bar && !(unit.low >= 0 && unit.low < unit.high * 0.3);
    const margin = (unit.high - (axis.scale ? unit.low : 0)) * 0.04;
    axis.reach = [axis.scale || unit.low < 0 ? unit.low - (bar ? 0 : margin) : unit.low, unit.high + (bar ? 0 : margin)];
    if (unit.percent && unit.high > 80 && unit.high <= 100) {
      axis.max = axis.reach[1] = 100;
      if (unit.low >= 0 && !axis.scale) axis.interval = room < 5 ? 25 : 20;
    }
    return axis;
  }

  // heading places the title and the legend, and returns the height that they take.
  function heading(option, model, width) {
    const title = plot.wrap(option.title.text, width - 116, 4, 15, 600), note = plot.wrap(option.title.subtext, width - 6, 6, 12);
    const titleLine = Math.max(20, plot.lineHeight(15, 600)), noteLine = Math.max(16, plot.lineHeight());
    Object.assign(option.title, {
      text: title.join("\n"), subtext: note.join("\n"), left: 0, top: 2, padding: 0, itemGap: title.length ? 4 : 24,
      textStyle: {fontSize: 15, fontWeight: 600, lineHeight: titleLine}, subtextStyle: {fontSize: 12, lineHeight: noteLine},
    });
    Object.assign(option.toolbox, {right: 2, top: 0, itemSize: 14, itemGap: 10});
    let top = 6 + titleLine * Math.max(1, title.length) + (note.length && 4 + noteLine * note.length);

    const named = model.series.filter(s => !(model.type === "scatter" && s.data.length === 1 && s.data[0].text === s.name && model.series.length > 8));
    const noSymbol = {itemStyle: {opacity: 0}}, bare = s => s.type === "line" && (!s.showSymbol || s.symbol === "none");
    const entries = [
      ...(named.length > 1 || named[0] && named[0].name !== model.y.name ? named : []).map(s => ({name: s.name, ...bare(s) && noSymbol})),
      ...model.rules.filter(rule => rule.inLegend).map(rule => ({name: rule.name, ...noSymbol})),
    ].filter(({name}) => model.shown(name));
    const itemWidth = model.type === "line" || model.rules.some(rule => rule.inLegend) ? 24 : 14;
    const levels = new Map(model.rules.filter(rule => !rule.vertical).map(rule => [rule.name, `${rule.name}: ${model.y.brief(rule.at)}`]));
    const label = name => plot.clip(levels.get(name) ?? name, Math.min(width - 120, 420));
    let rows = 0, used = Infinity;
    for (const {name} of model.still ? entries : entries.slice(0, 60)) {
      const needed = itemWidth + 7 + plot.measure(label(name));
      if (used + needed > width - 8) [rows, used] = [rows + 1, 0];
      used += needed + 12;
    }
    const scrolls = !model.still && rows > (width < 500 ? 6 : 4);
    option.legend = {
      show: rows > 0, type: scrolls ? "scroll" : "plain", data: entries, selected: option.legend.selected, formatter: label, animation: false,
      left: 0, top: top + 4, width: width - 8, padding: [0, 2], itemWidth, itemHeight: 10, itemGap: 12,
    };
    return top + (rows && (scrolls ? 1 : rows) * 24 + 2);
  }

  function upright(option, model, width, top) {
    const {x, y, categories} = model, line = plot.lineHeight(), height = width < 500 ? 220 : model.type === "scatter" ? 360 : 280;
    const yAxis = valueAxis(model, y, false, height);
    const sample = y.log ? yAxis.axisLabel.customValues : [y.low, y.high, y.high * 1.3].map(v => Number(v.toPrecision(y.high - y.low < y.high / 10 ? 4 : 2)));
    const left = Math.ceil(widest(sample.map(y.tick))) + 18, right = x.log ? 26 : 14, length = width - left - right;
    const slot = categories && length / categories.length;
    const label = name => model.numbered ? name : plot.wrap(name, Math.max(slot - 10, 60), 2).join("\n");
    const xAxis = !categories ? valueAxis(model, x, true, length) : {
      type: "category", data: categories, name: x.label, axisTick: {show: model.type !== "bar", alignWithLabel: true},
      axisLabel: {formatter: label, lineHeight: line, interval: !model.numbered && slot >= 70 || model.type === "bar" && !model.numbered ? 0 : "auto"},
    };
    const gap = Math.ceil(line / 2) + 6 + line * (categories?.some(name => label(name).includes("\n")) ? 2 : 1);
    Object.assign(xAxis, {nameLocation: "middle", nameGap: gap});
    Object.assign(xAxis.axisLabel, {lineHeight: line, margin: Math.ceil(line / 2)}); // clear of the lowest label of the other axis
    Object.assign(yAxis, {name: plot.clip(y.label, width - 8), nameGap: line + (model.type === "bar" ? 6 : 0), nameTextStyle: {align: "left", padding: [0, 0, 0, -left]}});
    const slider = !model.still && model.type === "line" && model.series.some(s => !s.showSymbol);
    if (slider) option.dataZoom = [{id: "x", type: "slider", filterMode: "none", height: 14, bottom: 8, left, right, showDataShadow: false, brushSelect: false, showDetail: false}];
    option.grid = {left, right, top: top + yAxis.nameGap + line + 4, height};
    Object.assign(option, {xAxis: [xAxis], yAxis: [yAxis]});
    return option.grid.top + height + gap + (x.label ? line + 4 : 0) + (slider ? 26 : 0);
  }

  function sideways(option, model, width, top) {
    const {categories, y} = model, line = plot.lineHeight();
    const room = Math.min(widest(categories) + 1, width * 0.42);
    const label = name => plot.wrap(name, room, 2).join("\n");
    const row = Math.max(categories.some(name => label(name).includes("\n")) ? 2 * line + 4 : line + 9, Math.min(model.series.length, 12) * (plot.lineHeight(11) + 6));
    const shown = Math.min(categories.length, Math.floor((model.still ? tallestSaved : tallest) / row)), scrolls = shown < categories.length;
    const left = Math.ceil(room) + 12, right = Math.ceil(model.valueWidth) + (scrolls ? 44 : 22), height = shown * row;
    const xAxis = valueAxis(model, y, true, width - left - right);
    Object.assign(xAxis, {name: plot.clip(y.label, width - left + right - 8), nameLocation: "middle", nameGap: line + 13});
    const part = model.still ? `the first ${shown} of ${categories.length}` : `${shown} of ${categories.length}; the slider shows the rest`;
    const name = plot.wrap(scrolls ? `${model.x.label} (${part})`.trim() : model.x.label, width - 8, 2);
    option.grid = {left, right, top: top + 8 + name.length * (line + 1), height};
    Object.assign(option, {xAxis: [xAxis], yAxis: [{
      type: "category", data: categories, inverse: true, axisTick: {show: false},
      max: model.still ? shown - 1 : undefined,
      name: name.join("\n"), nameLocation: "start", nameGap: 6, nameTextStyle: {align: "left", lineHeight: line, padding: [0, 0, 0, -left]},
      axisLabel: {formatter: label, lineHeight: line, interval: scrolls && !model.still ? "auto" : 0, hideOverlap: scrolls},
    }]});
    if (scrolls && !model.still) option.dataZoom = [{id: "rows", type: "slider", yAxisIndex: 0, startValue: 0, endValue: shown - 1, filterMode: "none", width: 14, right: 4, showDataShadow: false, brushSelect: false, showDetail: false}];
    return option.grid.top + height + 2 * line + 17;
  }

  // extentSeries returns an invisible series that makes the axes reach the rules and the margins.
  function extentSeries(model, xAxis, yAxis) {
    const [x, y] = model.sideways ? [yAxis, xAxis] : [xAxis, yAxis];
    const xs = x.reach ?? [model.x.low, model.x.low], ys = y.reach ?? [model.y.low, model.y.high];
    return {type: "custom", silent: true, renderItem: () => null, tooltip: {show: false}, data: [0, 1].map(i => model.sideways ? [ys[i], xs[i]] : [xs[i], ys[i]])};
  }

  // A line that later ones cover for much of its length is made wider, to show from under them.
  function covers(series, model) {
    if (series.type !== "line" || series.showSymbol || model.series.length > 8) return 0;
    const own = new Set(series.data.map(p => String(p.value)));
    return model.series.slice(model.series.indexOf(series) + 1)
      .filter(s => s.lineStyle.type === "solid" && s.data.filter(p => own.has(String(p.value))).length > own.size / 3).length;
  }

  function styleSeries(series, model) {
    if (series.type === "bar") return Object.assign(series, plot.barSizes, {encode: model.sideways ? {y: 0, x: 1} : {x: 0, y: 1}});
    const dots = series.type === "scatter", every = series.showSymbol, special = series.data.some(p => p.marked);
    const size = point => point.marked ? (every || point.best || dots ? 13 : 7) : dots ? 10 : every ? 7 : 0;
    return {...series, showSymbol: every || special, showAllSymbol: true, symbol: every || dots ? series.symbol : special ? "circle" : "none", clip: true, itemStyle: {opacity: 1},
      lineStyle: {...series.lineStyle, width: series.lineStyle.width + 2.5 * Math.min(covers(series, model), 2)},
      symbolSize: (value, {data}) => size(data ?? {}), emphasis: {focus: model.series.length > 4 && !dots ? "series" : "none"}};
  }

  // A still chart is for saving, so nothing in it scrolls, and its legend has only the series that are shown.
  lzwlab.layout = (option, data, width, c, still = false) => {
    plot.font = c.font;
    let selected = option.legend.selected ?? {};
    const shown = name => selected[name] !== false;
    const model = {...describe(option, data, width), still, shown};
    for (const rule of model.rules) {
      rule.inLegend = model.type === "bar" || !rule.vertical || model.rules.filter(r => r.vertical).length > 1;
      rule.late = rule.at > (model.x.low + model.x.high) / 2;
    }
    const top = heading(option, model, width);
    const height = (model.sideways ? sideways : upright)(option, model, width, top);
    const overlaid = model.type === "bar" || model.series.some(s => s.data.some(p => p.spread));
    option.series = [
      ...model.series.map(s => styleSeries(s, model)),
      ...overlaid ? model.series.map(s => plot.overlay(model, s, c)) : [],
      ...model.rules.map((rule, i) => plot.rule(model, rule, i, c)),
      extentSeries(model, option.xAxis[0], option.yAxis[0]),
    ];
    Object.assign(option.toolbox.feature.dataZoom, {filterMode: "none"}, model.type === "scatter" ? {} : {[model.sideways ? "xAxisIndex" : "yAxisIndex"]: false});
    delete option.toolbox.feature.dataZoom.icon;

    option.tooltip = plot.tooltip(model, shown);
    const {grid} = option, area = {left: grid.left, right: width - grid.right, top: grid.top, bottom: grid.top + grid.height};
    const labelled = model.type !== "bar" && model.series.some(s => s.data.some(p => p.text || p.best));
    return {
      height,
      changed(chart) {
        selected = chart.getOption().legend[0].selected ?? {};
        if (labelled) plot.placeLabels(model, chart, area, shown, c);
      },
    };
  };
})(window.lzwlab);
