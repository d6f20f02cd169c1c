// Keeps each model's text and values in the browser, at every change.
import { notify } from './notices.js';
import { state, watch } from './state.js';

const prefix = 'sirocco.1.';
const draftPrefix = `${prefix}draft.`;
let isFailing = false;

/** `storage` is 'localStorage' or 'sessionStorage': even naming one throws where a browser forbids it. */
function read(storage, key) {
  try {
    return JSON.parse(window[storage].getItem(key));
  } catch {
    return null;
  }
}

function write(storage, key, value) {
  try {
    window[storage].setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

export const recall = name => read('localStorage', prefix + name);
export const remember = (name, value) => write('localStorage', prefix + name, value);

/** The key of the model that this tab showed before a reload. */
export const keyBeforeReload = () => read('sessionStorage', prefix + location.pathname);

export const findDraft = key => read('localStorage', draftPrefix + key);
export const dropDraft = key => localStorage.removeItem(draftPrefix + key);
export const hasEdits = draft => draft.text !== draft.document.saved;
export const isTextSafe = () => !isFailing;

/** Keeps a draft apart from the model that it came from, so that opening that model again cannot replace it. */
export function setAside(draft) {
  const key = `aside:${crypto.randomUUID()}`;
  write('localStorage', draftPrefix + key, { ...draft, document: { ...draft.document, key } });
}

/** The drafts that hold unsaved text, the latest first. */
export function editedDrafts() {
  try {
    return Object.keys(localStorage).filter(key => key.startsWith(draftPrefix)).map(key => read('localStorage', key)).filter(hasEdits).sort((a, b) => b.time - a.time);
  } catch {
    return [];
  }
}

const tab = crypto.randomUUID();
let lastKept = null;

function keep() {
  const { document, text, goodText, scenario, set, view, options } = state;

  // Another tab has the same model open. Neither may write over the other's edits.
  const found = findDraft(document.key);
  if (found && lastKept?.key === document.key && found.tab !== tab && hasEdits(found) && ![text, lastKept.text].includes(found.text)) {
    setAside(found);
  }

  lastKept = { key: document.key, text };
  const wasFailing = isFailing;
  isFailing = !write('localStorage', draftPrefix + document.key, { document, text, goodText, scenario, set, view, options, tab, time: Date.now() });
  write('sessionStorage', prefix + location.pathname, document.key);
  remember('last', document.key);
  if (isFailing && !wasFailing) {
    notify('storage', 'This browser is not keeping your text. Save it before you reload or close the page.', { isProblem: true });
  }
}

watch('document text goodText scenario set view options', keep);
