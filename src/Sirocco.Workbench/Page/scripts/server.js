// Requests to the server. Each is answered by lines of JSON, of which the last is the result.
import { state, update } from './state.js';

export class Failure extends Error {
  constructor(message, status = 0) {
    super(message);
    this.status = status;
  }

  /** The server has stopped, or another launch has taken its place. */
  get isOffline() {
    return [0, 403, 503].includes(this.status);
  }
}

async function* lines(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let part; !(part = await reader.read()).done;) {
    const whole = (rest + part.value).split('\n');
    rest = whole.pop();
    yield* whole.map(line => JSON.parse(line));
  }
}

async function exchange(name, body, { signal, headers, onMessage, onProgress }) {
  const content = body instanceof Blob ? body : new TextEncoder().encode(JSON.stringify(body));

  // The server would hang up on it, which looks as if it had stopped.
  if ((content.size ?? content.length) > state.launch?.mostBytes) {
    throw new Failure('This is too large to be a model for the page.', 413);
  }

  const response = await fetch(`api/${name}`, { method: 'POST', body: content, signal, headers });
  if (!response.ok) {
    throw new Failure(await response.text(), response.status);
  }

  let result;
  for await (const message of lines(response)) {
    signal?.throwIfAborted();
    if ('error' in message) {
      throw new Failure(message.error, message.status);
    } else if ('progress' in message) {
      onProgress?.(message.progress);
    } else {
      onMessage?.(message);
      result = message;
    }
  }

  if (!result || result.isFinal === false) {
    throw new Failure('The server has stopped.');
  }

  return result;
}

export async function ask(name, body = {}, listeners = {}) {
  try {
    const result = await exchange(name, body, listeners);
    if (!state.isOnline) {
      update({ isOnline: true });
    }

    return result;
  } catch (error) {
    listeners.signal?.throwIfAborted();
    const failure = error instanceof Failure ? error : new Failure('The server has stopped.');
    if (failure.isOffline && state.isOnline) {
      update({ isOnline: false });
    }

    throw failure;
  }
}

// How long a superseded request may go on in the hope of a first answer, in milliseconds.
const grace = 400;

/**
 * Requests of which only the latest matters. A newer one cancels the older, here and on the server, but lets it give
 * its first answer if that is quick: otherwise nothing would be drawn while a slider is on the move.
 */
export class Lane {
  #id = crypto.randomUUID();
  #turn = 0;
  #running = null;
  #next = null;

  /** `listeners` has onMessage(message, isLatest, request) and onFailure(failure), and may have onProgress(share). */
  constructor(name, listeners) {
    Object.assign(this, { name, listeners });
  }

  send(body) {
    this.#next = body;
    if (!this.#running?.isInGrace) {
      this.#advance();
    }
  }

  cancel() {
    this.#running?.controller.abort();
    this.#running = this.#next = null;
  }

  async #advance() {
    const body = this.#next;
    this.cancel();
    const turn = this.#running = { controller: new AbortController(), isInGrace: true };
    const endGrace = () => {
      turn.isInGrace = false;
      if (this.#running === turn && this.#next) {
        this.#advance();
      }
    };
    setTimeout(endGrace, grace);
    try {
      await ask(this.name, body, {
        signal: turn.controller.signal,
        headers: { 'Sirocco-Turn': `${this.#id} ${++this.#turn}` },
        onProgress: this.listeners.onProgress,
        onMessage: message => {
          // A fault of the page must not pass for one of the connection.
          try {
            this.listeners.onMessage(message, !this.#next, body);
          } catch (error) {
            reportError(error);
          }

          endGrace();
        },
      });
    } catch (failure) {
      if (this.#running === turn && !this.#next) {
        this.listeners.onFailure(failure);
      }
    }

    endGrace();
  }
}
