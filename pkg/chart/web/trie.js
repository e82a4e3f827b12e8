// Shows one trie, or one before and after a change, with a key to its marks.
(lzwlab => {
  const {html} = lzwlab;
  const meanings = {new: "new", split: "split", merged: "merged", gone: "removed", path: "the path of the search"};

  lzwlab.views.trie = (root, panels) => {
    const marks = new Set(panels.flatMap(panel => panel.nodes.flatMap(node => [node.mark, node.edge])));
    const keys = Object.entries(meanings).filter(([mark]) => marks.has(mark));
    let drawnDown;
    Object.assign(root.firstElementChild, {hidden: false, style: ""}); // the heading, which the picture had
    function draw() {
      const down = panels.every(panel => lzwlab.treeFits(panel.nodes, (root.clientWidth || 720) - 24, 480));
      if (down === drawnDown) return;
      drawnDown = down;
      root.querySelector(".lzw-body").replaceChildren(
        html("div", {class: "lzw-tries"}, panels.map(panel => html("div", null,
          html("div", {class: "lzw-note"}, panel.caption), html("div", {class: "lzw-scroll"}, lzwlab.tree(panel.nodes, down))))),
        html("div", {class: "lzw-keys lzw-note"}, keys.map(([mark, meaning]) => html("span", {class: "lzw-" + mark}, html("i"), meaning)),
          html("span", null, "A number is the code of the key that ends there.")));
    }
    draw();
    lzwlab.watch(root, draw);
  };
})(window.lzwlab);
