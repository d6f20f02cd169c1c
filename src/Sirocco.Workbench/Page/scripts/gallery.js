// The built-in models with their scenarios, and the user's own drafts.
import { openBuiltIn, openDraft, openGivenFile, openNew } from './documents.js';
import { byId, count, make } from './dom.js';
import { dropDraft, editedDrafts, setAside } from './drafts.js';
import { notify } from './notices.js';
import { ask } from './server.js';
import { state } from './state.js';

const dialog = byId('gallery');
let cards = null;

const choice = (label, choose, properties) => make('button', { onclick: () => { dialog.close(); choose(); }, ...properties }, label);
const card = (title, choose, about, chips = []) =>
  make('div', { className: 'card' }, choice(title, choose), make('p', {}, about), chips.length > 0 && make('div', { className: 'chips' }, chips));
const shelf = (heading, items) => items.length > 0 ? [make('h3', { className: 'caption' }, heading), ...items] : [];

function builtInCard({ name, title, states, scenarios, claims }) {
  const about = [name, states.join(', '), claims > 0 && count(claims, 'claim')].filter(Boolean).join(' · ');
  return card(title, () => openBuiltIn(name), about, scenarios.map(scenario => choice(scenario, () => openBuiltIn(name, scenario), { ariaLabel: `${name}, scenario ${scenario}` })));
}

function draftCard(draft) {
  const { key, name } = draft.document;
  const discard = () => {
    dropDraft(key);
    notify('draft', `The edits of ${name} were discarded.`, { isSticky: true, actions: { Undo: () => setAside(draft) } });
    show();
  };
  const edited = new Date(draft.time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  return card(name, () => openDraft(draft), `Unsaved edits, ${edited}`, key === state.document.key ? [] : [make('button', { onclick: discard }, 'Discard')]);
}

function show() {
  const { file } = state.launch;
  byId('shelves').replaceChildren(
    ...shelf('Yours', [file && card(file.name, openGivenFile, file.path), ...editedDrafts().map(draftCard)].filter(Boolean)),
    ...shelf('Papers', (cards ?? []).filter(each => each.isPaper).map(builtInCard)),
    ...shelf('Examples', (cards ?? []).filter(each => !each.isPaper).map(builtInCard)));
}

export async function showGallery() {
  // Without the server, the drafts can still be opened and saved.
  cards ??= await ask('gallery').then(answer => answer.cards, () => null);
  show();
  dialog.showModal();
}

byId('show-gallery').onclick = showGallery;
byId('new').onclick = openNew;
