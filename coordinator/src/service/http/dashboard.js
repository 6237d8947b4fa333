// Fetches the page again each second, and swaps in its contents if they have changed.
async function refresh() {
  let isLost = false;
  try {
    const reply = await fetch(location.origin + location.pathname, { signal: AbortSignal.timeout(5000) });
    const fresh = new DOMParser().parseFromString(await reply.text(), "text/html").querySelector("main");
    const shown = document.querySelector("main");
    if (fresh.innerHTML !== shown.innerHTML) shown.replaceWith(fresh);
  } catch {
    isLost = true;
  }
  document.getElementById("lost").hidden = !isLost;
  setTimeout(refresh, 1000);
}
setTimeout(refresh, 1000);
