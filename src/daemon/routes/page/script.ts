/**
 * Runs in the browser. It fetches the page again and changes only what differs, so the scroll position, a selection and
 * an unfolded list all stay.
 */
export const SCRIPT = `
const REFRESH_MS = 3000;
const PATIENCE_MS = 8000;
const lost = document.getElementById('lost');
let heardAt = new Date();

function patch(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (old.nodeName !== fresh.nodeName || !old.attributes) return old.replaceWith(fresh);
  for (const name of old.getAttributeNames()) if (name !== 'open' && !fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) old.setAttribute(name, value);
  const [olds, freshes] = [[...old.childNodes], [...fresh.childNodes]];
  freshes.forEach((child, at) => (olds[at] ? patch(olds[at], child) : old.append(child)));
  for (const extra of olds.slice(freshes.length)) extra.remove();
}

async function refresh() {
  try {
    // Not location.href, which may hold a proxy's password: fetch refuses such a URL.
    const response = await fetch(location.origin + location.pathname, { signal: AbortSignal.timeout(PATIENCE_MS) });
    if (!response.ok) throw new Error(response.statusText);
    const page = new DOMParser().parseFromString(await response.text(), 'text/html');
    if (!page.getElementById('lost')) throw new Error('not the status page');
    patch(document.querySelector('main'), page.querySelector('main'));
    document.title = page.title;
    heardAt = new Date();
    lost.hidden = true;
  } catch {
    if (!lost.hidden) return;
    const time = heardAt.toISOString().slice(0, 19).replace('T', ' ');
    lost.textContent = 'The daemon is not answering. This is how things stood at ' + time + 'Z.';
    lost.hidden = false;
  }
}

async function tick() {
  if (!document.hidden) await refresh();
  setTimeout(tick, REFRESH_MS);
}
setTimeout(tick, REFRESH_MS);
`;
