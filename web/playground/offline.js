// The service worker: the site comes from the network if there is one, and else from its last visit.

const FILES = ['./', 'main.js', 'style.css', 'worker.js', 'playground.wasm'];
const scope = /** @type {{ addEventListener: Function, clients: { claim: () => Promise<void> } }} */ (
  /** @type {unknown} */ (self)
);
/** One host may serve several copies. */
const CACHE = `drupe ${new URL('./', location.href)}`;

/** @typedef {{ request: Request, waitUntil: (it: Promise<unknown>) => void, respondWith: (it: Promise<Response>) => void }} WorkerEvent */

/** @type {(request: Request) => Promise<Response>} */
async function load(request) {
  const cache = await caches.open(CACHE);
  const address = new URL(request.url).pathname.replace(/index\.html$/, '');
  try {
    const response = await fetch(request);
    if (response.status === 200) await cache.put(address, response.clone()).catch(() => {});
    return response;
  } catch {
    return (await cache.match(address)) ?? Response.error();
  }
}

scope.addEventListener('install', (/** @type {WorkerEvent} */ event) =>
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(FILES))));
scope.addEventListener('activate', (/** @type {WorkerEvent} */ event) => event.waitUntil(scope.clients.claim()));
scope.addEventListener('fetch', (/** @type {WorkerEvent} */ event) => event.respondWith(load(event.request)));
