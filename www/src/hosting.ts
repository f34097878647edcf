/** The page's side of the service worker, which is in `www/hosting/service-worker`. */

const RELOADED = "heapglass.reloaded";
/** How long the first visit waits for the service worker, before it starts without threads. */
const PATIENCE_MS = 3000;

function isWanted(): boolean {
  if (!import.meta.env.PROD || window !== window.top) return false;
  // A local server that sends the headers needs no help, and its port is another project's tomorrow.
  const isLocal = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);
  const hostIsolates = crossOriginIsolated && !navigator.serviceWorker?.controller;
  return !(isLocal && hostIsolates);
}

function activated(worker: ServiceWorker): Promise<boolean> {
  return new Promise((resolve) => {
    const check = () => {
      if (worker.state === "activated") resolve(true);
      if (worker.state === "redundant") resolve(false);
    };
    worker.addEventListener("statechange", check);
    check();
  });
}

/** Has the site stored for offline use. Tells whether the service worker will answer the next load. */
export async function keepOffline(): Promise<boolean> {
  if (!isWanted()) return false;
  // This module is built into `lib/assets`.
  const base = import.meta.url;
  const script = new URL("../../service-worker.js", base).href;
  const scope = new URL(".", script).href;
  try {
    const { serviceWorker } = navigator;
    const known = await serviceWorker.getRegistration(scope);
    const owner = known?.scope === scope && (known.active ?? known.waiting ?? known.installing);
    // Registering would replace the service worker of a site that shares our folder.
    if (owner && owner.scriptURL !== script) return false;

    const registration = await serviceWorker.register(script);
    // A new version stays waiting until the site's tabs have closed, so it is asked at once.
    const store = () => (registration.waiting ?? registration.active)?.postMessage("store");
    const watchUpdate = () => registration.installing?.addEventListener("statechange", store);
    registration.addEventListener("updatefound", watchUpdate);
    watchUpdate();
    const worker = registration.active ?? registration.waiting ?? registration.installing;
    if (!worker || !(await activated(worker))) return false;
    store();
    return true;
  } catch {
    // Private windows and plain HTTP have no service workers, and a policy may refuse them.
    return false;
  }
}

/** True at most once until a load has been isolated, and never if that cannot be remembered. */
function claimReload(): boolean {
  try {
    if (sessionStorage.getItem(RELOADED)) return false;
    sessionStorage.setItem(RELOADED, "1");
    return sessionStorage.getItem(RELOADED) !== null;
  } catch {
    return false;
  }
}

function releaseReload(): void {
  try {
    sessionStorage.removeItem(RELOADED);
  } catch {
    // Then it was never claimed.
  }
}

/**
 * On a host without the headers, reloads once through the service worker, and never resolves.
 * Await it before the page reads its link or takes input: no reload comes after it has resolved.
 */
export async function isolate(): Promise<void> {
  const installed = keepOffline();
  if (crossOriginIsolated) return releaseReload();
  const late = new Promise<boolean>((resolve) => setTimeout(resolve, PATIENCE_MS, false));
  if (!(await Promise.race([installed, late])) || !claimReload()) return;
  location.reload();
  await new Promise(() => {});
}
