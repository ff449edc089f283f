// The import pages work without this. It follows the progress, and checks an upload's size early.
"use strict";

(() => {
  const MILLISECONDS_BETWEEN_LOOKS = 1000;

  // Shows the progress that the page would show if it were refreshed, and opens it once that ends.
  async function follow(progress) {
    const address = progress.dataset.address;
    let text;
    try {
      const response = await fetch(address, { headers: { Accept: "text/html" } });
      if (response.status < 500) text = await response.text();
    } catch {
      // The server may be starting again.
    }
    if (text !== undefined) {
      const latest = new DOMParser().parseFromString(text, "text/html").getElementById("progress");
      if (latest?.dataset.state !== progress.dataset.state) return location.replace(address);
      for (const selector of ["label", "#percent"]) {
        const shown = progress.querySelector(selector);
        const words = latest.querySelector(selector)?.textContent;
        if (shown && shown.textContent !== words) shown.textContent = words;
      }
      const share = latest.querySelector("progress").getAttribute("value");
      if (share) progress.querySelector("progress").value = share;
    }
    setTimeout(follow, MILLISECONDS_BETWEEN_LOOKS, progress);
  }

  function watchUpload(form) {
    const input = form.elements.files;
    const status = form.querySelector("[data-sending]");
    input.addEventListener("change", () => {
      const bytes = [...input.files].reduce((sum, file) => sum + file.size, 0);
      const limit = document.getElementById("files-hint").textContent;
      input.setCustomValidity(bytes > input.dataset.mostMb * 2 ** 20 ? limit : "");
    });
    form.addEventListener("submit", () => (status.textContent = status.dataset.sending));
    addEventListener("pageshow", () => (status.textContent = ""));
  }

  const progress = document.getElementById("progress");
  if (progress) setTimeout(follow, MILLISECONDS_BETWEEN_LOOKS / 2, progress);
  document.querySelectorAll("form[data-upload]").forEach(watchUpload);
})();
