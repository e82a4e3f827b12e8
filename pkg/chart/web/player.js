// The step player: its controls, and what they redraw.
(lzwlab => {
  const {html, svg, number, panels, story} = lzwlab;
  const pause = 1400; // milliseconds between steps at normal speed
  const tapeLine = 42; // the height of a line of phrases
  const icons = {
    first: "M3 3h2v10H3zM13 3v10L6 8z", back: "M10.5 2.5 5 8l5.5 5.5 1.4-1.4L7.8 8l4.1-4.1z",
    forward: "M5.5 2.5 11 8l-5.5 5.5-1.4-1.4L8.2 8 4.1 3.9z", last: "M11 3h2v10h-2zM3 3v10l7-5z",
  };

  lzwlab.views.player = (root, trace) => {
    let decoding = trace.decoding, n = 1, timer, down;
    const steps = () => decoding ? trace.decoder : trace.encoder;
    const moment = (steps, n) => ({trace, decoding, steps, n, step: steps[n - 1], before: steps[n - 2], after: steps[n], ...panels.replay(trace, steps, n)});

    function go(to) {
      stop();
      n = Math.max(0, Math.min(to, steps().length));
      draw();
    }
    function stop() {
      timer = clearTimeout(timer);
      play.textContent = "Play";
    }
    function run(to) {
      go(to);
      if (n === steps().length || !root.isConnected) return;
      play.textContent = "Pause";
      timer = setTimeout(() => run(n + 1), pause / speed.value);
    }
    const toggle = () => timer ? stop() : run(n === steps().length ? 0 : n + 1);
    function turn(toDecoder) {
      decoding = toDecoder;
      go(n);
    }
    const moves = {first: () => go(0), back: () => go(n - 1), forward: () => go(n + 1), last: () => go(Infinity)};

    const button = (action, label, click, content) => html("button", {type: "button", "data-action": action, title: label, "aria-label": content ? label : null, click}, content ?? label);
    const mover = (action, label) => button(action, label, moves[action], svg("svg", {viewBox: "0 0 16 16", width: 14, height: 14}, svg("path", {d: icons[action]})));
    const sides = [button("encoder", "Encoder", () => turn(false)), button("decoder", "Decoder", () => turn(true))];
    const play = button("play", "Play", toggle);
    const slider = html("input", {type: "range", min: 0, "aria-label": "Step", input: () => go(Number(slider.value))});
    const speed = html("select", {"aria-label": "Speed"}, [0.5, 1, 3, 10].map(s => html("option", {value: s, selected: s === 1 && ""}, s + "×")));
    const part = name => html("div", {class: "lzw-" + name});
    const [counter, cards, words, text, codes, dictionary, tree] = ["counter", "cards", "words", "text", "codes", "dictionary", "branches"].map(part);
    const heads = [text, codes, dictionary, tree].map(() => part("head"));
    const [textPanel, codesPanel, ...lower] = [text, codes, dictionary, tree].map((body, i) => html("div", {class: "lzw-panel"}, heads[i], body));
    const tapes = html("div", {class: "lzw-tapes"}, textPanel, codesPanel);
    words.setAttribute("aria-live", "polite");

    function draw() {
      const now = moment(steps(), n), done = now.steps.slice(0, n);
      const bytes = done.reduce((sum, step) => sum + step.length, 0), bits = done.reduce((sum, step) => sum + step.cost, 0);
      const fill = (element, ...children) => element.replaceChildren(...html("div", null, ...children).childNodes);
      const head = (i, name, figures) => fill(heads[i], html("b", null, name), html("span", {class: "lzw-note"}, figures));
      Object.assign(slider, {max: now.steps.length, value: n});
      Object.assign(root.dataset, {step: n, side: decoding ? "decoder" : "encoder"});
      sides.forEach((side, i) => side.setAttribute("aria-pressed", decoding === (i === 1)));
      counter.textContent = `step ${n} of ${now.steps.length}`;
      fill(cards, story.cards(now));
      fill(words, story.words(now));
      head(0, decoding ? "Output" : "Input", `${number(bytes)} ${bytes === 1 ? "byte" : "bytes"} ${decoding ? "written" : "read"}`);
      head(1, decoding ? "Input" : "Output", `${number(bits, 1)} bits = ${number(bits / 8, 2)} bytes ${decoding ? "read" : "written"}` + (bits ? ` · ratio ${number(8 * bytes / bits, 2)}` : ""));
      head(2, "Dictionary", trace.midway ? "this window's part" : `${number(now.entries.size)} learnt`);
      head(3, "Trie", trace.algorithm === "lz78" ? "" : "with the single bytes met so far");
      fill(text, panels.text(now, go));
      fill(codes, panels.codes(now, go));
      fill(dictionary, panels.dictionary(now));
      fill(tree, lzwlab.tree(panels.branches(now), down));
      panels.reveal(text, ".lzw-now");
      panels.reveal(codes, ".lzw-now");
      panels.reveal(dictionary, ".lzw-new", ".lzw-used");
      panels.reveal(tree, ".lzw-node.lzw-new", ".lzw-found");
    }

    // The panels take the size that the last step needs, so that nothing jumps in play.
    let fittedWidth;
    function fit() {
      if (root.clientWidth === fittedWidth) return;
      fittedWidth = root.clientWidth;
      const kept = [n, decoding];
      [n, decoding] = [trace.encoder.length, false];
      down = trace.nodes.length < 100 && lzwlab.treeFits(panels.branches(moment(steps(), n)), (tree.clientWidth || 480) - 16, 310);
      for (const panel of [text, codes, tree, dictionary]) panel.style.height = "";
      draw();
      if (text.offsetHeight < tapeLine) {
        fittedWidth = undefined; // a notebook has not laid this output out yet
      } else {
        for (const panel of [text, codes]) panel.style.height = panel.offsetHeight + "px";
        tree.style.height = dictionary.style.height = Math.max(tree.offsetHeight, dictionary.offsetHeight, 140) + "px";
      }
      [n, decoding] = kept;
      draw();
    }

    const keys = {
      ArrowLeft: moves.back, ArrowRight: moves.forward, Home: moves.first, End: moves.last, " ": toggle,
      PageUp: () => go(n - 10), PageDown: () => go(n + 10), e: () => turn(false), d: () => turn(true),
    };
    root.addEventListener("keydown", event => {
      const own = event.target === speed || event.key === " " && event.target.closest("button");
      if (own || event.altKey || event.ctrlKey || event.metaKey || !Object.hasOwn(keys, event.key)) return;
      event.preventDefault();
      event.stopPropagation();
      keys[event.key]();
    });
    root.tabIndex = 0;
    root.setAttribute("data-lm-suppress-shortcuts", "true"); // JupyterLab would take the keys
    root.querySelector(".lzw-body").replaceChildren(
      html("div", {class: "lzw-controls"}, html("div", {class: "lzw-group"}, sides),
        html("div", {class: "lzw-group"}, mover("first", "First step"), mover("back", "Step back"), play, mover("forward", "Step forward"), mover("last", "Last step")),
        html("div", {class: "lzw-seek"}, slider, counter, speed)),
      cards, words, tapes, html("div", {class: "lzw-lower"}, lower),
      html("div", {class: "lzw-note lzw-help"}, "Keys: ← → step, Space plays, Home, End, E and D switch sides. Click a phrase to return to its step."));
    // Paper cannot be played, so a player that nobody has moved prints its last step.
    let untouched;
    window.addEventListener("beforeprint", () => (untouched = n === 1) && go(Infinity));
    window.addEventListener("afterprint", () => untouched && go(1));
    fit();
    lzwlab.watch(root, fit);
  };
})(window.lzwlab);
