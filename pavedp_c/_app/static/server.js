// Talks to the server. Writes go one at a time, and say which files they were made for.

let version = document.body.dataset.version;
let queue = Promise.resolve();

export class Closed extends Error {}
export class Behind extends Error {}

export async function ask(url, options = {}) {
  let response;
  try {
    response = await fetch(url, options);
  } catch {
    throw new Closed();
  }
  if (response.status === 403) throw new Closed();
  const isJson = response.headers.get("Content-Type")?.includes("json");
  const answer = isJson ? await response.json() : await response.text();
  if (response.status === 409) throw new Behind(answer.error);
  if (!response.ok) throw new Error(answer.error ?? answer);
  return answer;
}

/** Runs `work` once all that was asked for before it is done. */
export function inTurn(work) {
  const result = queue.then(work);
  queue = result.catch(() => {});
  return result;
}

/** Call it in turn. With `keepalive`, the write outlives the page. */
export async function write(url, body = {}, keepalive = false) {
  const isUpload = body instanceof FormData;
  const answer = await ask(url, {
    method: "POST",
    headers: {
      "Pavedp-Version": version,
      ...(!isUpload && { "Content-Type": "application/json" }),
    },
    body: isUpload ? body : JSON.stringify(body),
    keepalive,
  });
  version = answer.version ?? version;
  return answer;
}

export function isCurrent(other) {
  return other === version;
}
