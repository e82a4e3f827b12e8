// Talks to the server: starts a job, follows it, and cancels it.
// A failure is an object with a message and, if one control caused it, that control's name in field.

const serverURL = (path, query = "") => `${document.body.dataset.root}${path}?token=${document.body.dataset.token}${query}`;

const noAnswer = {message: "The lab does not answer. Check that lzwlab serve is still running, and that you are connected."};

// upload sends a form, and resolves to the id of its job. It uses XMLHttpRequest because fetch does not report an upload's progress.
function upload(data, onProgress, signal) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", serverURL("jobs"));
    request.responseType = "json";
    request.upload.onprogress = event => onProgress("Uploading…", event.loaded / event.total);
    // Once all is sent the job may exist, and only its id can cancel it.
    const abort = () => request.abort();
    signal.addEventListener("abort", abort);
    request.upload.onload = () => signal.removeEventListener("abort", abort);
    request.onloadend = () => (request.response?.id ? resolve(request.response.id) : reject(request.response?.error ?? noAnswer));
    request.send(data);
  });
}

// waitFor resolves to the result of a job. The server holds each request for a moment, so this loop does not spin.
async function waitFor(id, onProgress, signal) {
  for (let failures = 0; ;) {
    signal?.throwIfAborted();
    const status = await fetch(serverURL(`jobs/${id}`), {signal}).then(response => response.json()).catch(() => null);
    if (!status) {
      if (++failures > 3) throw noAnswer;
      if (!signal?.aborted) await new Promise(resolve => setTimeout(resolve, 500));
      continue;
    }
    failures = 0;
    if (status.error) throw status.error;
    if (status.result) return status.result;
    if (status.state === "running") onProgress("Working…", status.progress);
    else onProgress(status.ahead ? `Waiting, with ${status.ahead} ahead of you…` : "Waiting for another job to finish…");
  }
}

const cancelJob = id => fetch(serverURL(`jobs/${id}`), {method: "DELETE", keepalive: true}).catch(() => {});

// showProgress updates the bar and the status line inside an element. With no fraction, the bar only shows activity.
function showProgress(element, text, fraction) {
  const bar = element.querySelector("progress"), status = element.querySelector(".status");
  if (fraction > 0) bar.value = fraction;
  else bar.removeAttribute("value");
  if (status.textContent !== text) status.textContent = text;
}
