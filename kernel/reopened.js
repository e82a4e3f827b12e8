// JupyterLab shows "model not found" for a widget whose kernel has ended, and ignores the
// output's HTML. This runs in the next output, and then shows that HTML in place of the error.
(script, html) => {
  const widgetOutput = script?.closest(".jp-OutputArea-child")?.previousElementSibling;
  if (!widgetOutput) return;
  const replaceError = () => {
    const view = widgetOutput.querySelector(":scope > .jp-OutputArea-output.jupyter-widgets");
    if (!view?.textContent || view.childElementCount > 0) return; // an error is bare text
    observer.disconnect();
    widgetOutput.style.display = "none";
    script.after(document.createRange().createContextualFragment(html));
  };
  const observer = new MutationObserver(replaceError);
  observer.observe(widgetOutput, {childList: true, subtree: true});
  replaceError();
}
