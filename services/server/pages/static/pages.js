// While a job runs, the part of the page marked data-live is fetched again. Everything else works without script.
async function refresh() {
  const shown = document.querySelector("[data-live]");
  if (!shown) return;
  try {
    if (!document.hidden) {
      const response = await fetch(location.href);
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      const fresh = page.getElementById(shown.id);
      if (!fresh && response.ok) return location.reload(); // the job is done, or the session has ended
      if (fresh && !fresh.isEqualNode(shown)) {
        const focused = shown.contains(document.activeElement) && document.activeElement.id;
        shown.replaceWith(fresh);
        if (focused) document.getElementById(focused)?.focus();
      }
    }
  } catch {
    // The server may be restarting.
  }
  setTimeout(refresh, 1500);
}
setTimeout(refresh, 400);
