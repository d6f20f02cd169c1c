// Short messages in the corner of the page.
import { byId, make } from './dom.js';

const lifetime = 6000;
const shown = new Map();

export function dismiss(topic) {
  shown.get(topic)?.remove();
  shown.delete(topic);
}

/** Replaces the notice on the same topic. Problems and sticky notices stay until they are dismissed. `actions` maps labels to functions. */
export function notify(topic, text, { isProblem = false, isSticky = isProblem, actions = {} } = {}) {
  dismiss(topic);
  const button = (label, act, properties) => make('button', { onclick: () => { dismiss(topic); act?.(); }, ...properties }, label);
  const notice = make('div', { className: `notice${isProblem ? ' problem' : ''}`, role: isProblem ? 'alert' : 'status' },
    make('span', {}, text),
    Object.entries(actions).map(([label, act]) => button(label, act)),
    button('×', null, { ariaLabel: 'Dismiss' }));
  byId('notices').append(notice);
  shown.set(topic, notice);
  if (!isSticky) {
    setTimeout(() => notice.remove(), lifetime);
  }

  return notice;
}

/** A failure of the connection has a notice of its own. */
export function notifyFailure(topic, failure) {
  if (failure.isOffline) {
    dismiss(topic);
  } else {
    notify(topic, failure.message, { isProblem: true });
  }
}
