// The service worker: keeps a copy of every file of one build, so that the page loads with no network.

/** The build fills these in: the files, and a hash of them all. */
declare const FILES: string[];
declare const BUILD: string;

/** What this needs of a service worker, whose own types clash with the document's. */
interface WorkerEvent {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}
const scope = self as unknown as {
  registration: { scope: string };
  clients: { claim(): Promise<void> };
  addEventListener(type: "install" | "activate" | "fetch", listener: (event: WorkerEvent) => void): void;
};

const PREFIX = `punchcut ${scope.registration.scope} `;

// A new build waits until the pages of the old one are closed, so that no page mixes the files of two.
scope.addEventListener("install", (event) => {
  const requests = FILES.map((file) => new Request(file, { cache: "no-cache" }));
  event.waitUntil(caches.open(PREFIX + BUILD).then((cache) => cache.addAll(requests)));
});

scope.addEventListener("activate", (event) => {
  const dropOthers = async (): Promise<void> => {
    const others = (await caches.keys()).filter((key) => key.startsWith(PREFIX) && key !== PREFIX + BUILD);
    await Promise.all(others.map((key) => caches.delete(key)));
    await scope.clients.claim();
  };
  event.waitUntil(dropOthers());
});

scope.addEventListener("fetch", (event) => {
  const kept = caches.match(event.request, { cacheName: PREFIX + BUILD, ignoreSearch: true });
  event.respondWith(kept.then((response) => response ?? fetch(event.request)));
});

export {};
