// Asks for the chosen view whenever it would change, and shows each picture as it arrives.
import { showClaims } from './claims.js';
import { byId, make, setMarkup, tabs } from './dom.js';
import { attachMap } from './map.js';
import { viewOptions } from './options.js';
import { Lane } from './server.js';
import { isStale, question, state, update, watch } from './state.js';

const [panel, figure, findings, progress] = ['view', 'figure', 'findings', 'progress'].map(byId);
const waitingWords = { stationary: 'Running the paths until they settle…', map: 'Mapping the invasion rate…', claims: 'Testing the claims…' };

// In pixels.
const [roomForBeside, findingsBeside, tableRow] = [720, 356, 20];

let asked = null;
let mapAxes = [];
let failure = null;

export const viewRequest = () => ({ ...question(), view: state.view, options: viewOptions() });

/** One square panel has its numbers beside it; a row of panels has them below. */
const isBeside = () => ['phase', 'map'].includes(state.view) && panel.clientWidth >= roomForBeside;

function room() {
  const [width, height] = [panel.clientWidth - 20, panel.clientHeight - 10];
  const table = tableRow * (state.outline.states.length + 1) + 10;
  return isBeside() ? { width: Math.min(0.6 * (width - 16), width - findingsBeside), height } : { width, height: height - table >= 240 && state.view !== 'map' ? height - table : height };
}

function table([headings, ...rows]) {
  const cells = row => row.map((cell, column) => column === 0 ? make('th', { scope: 'row' }, cell) : make('td', {}, cell));
  return make('div', { className: 'numbers' }, make('table', {},
    make('thead', {}, make('tr', {}, headings.map(heading => make('th', { scope: 'col' }, heading)))),
    make('tbody', {}, rows.map(row => make('tr', {}, cells(row))))));
}

function setBusy(isBusy) {
  panel.ariaBusy = String(isBusy);
  progress.hidden = !isBusy;
}

function showInstead(words) {
  panel.classList.remove('beside', 'waiting');
  figure.replaceChildren();
  findings.replaceChildren(make('p', { className: 'empty' }, words));
  byId('status').textContent = '';
}

function show(frame, isLatest) {
  const hadFocus = figure.contains(document.activeElement);
  panel.classList.remove('waiting');
  panel.classList.toggle('rough', !frame.isFinal);
  panel.classList.toggle('beside', isBeside() && frame.figure !== null);
  setMarkup(figure, frame.figure?.svg ?? '');
  figure.style.width = `${frame.figure?.width ?? 0}px`;
  const paragraphs = (texts, className) => texts.map(text => make('p', { className }, text));
  const isBare = !frame.figure && frame.tables.length === 0 && !frame.details.claims?.length;
  findings.replaceChildren(...[showClaims(frame.details.claims ?? []), ...paragraphs(frame.warnings, 'warning'), ...frame.tables.map(table), ...paragraphs(frame.remarks, isBare ? 'empty' : 'remark')].filter(Boolean));
  if (state.view === 'map' && frame.figure) {
    mapAxes = [frame.details.across, frame.details.up];
    attachMap(figure, frame, hadFocus);
  }

  byId('status').textContent = frame.isFinal ? frame.status : `Sharpening: ${frame.status}`;
  failure = null;
  showStaleness();
  setBusy(!(frame.isFinal && isLatest));
  if (isLatest) {
    update({ frame });
  }
}

/** Says why the picture is not of what the page now holds. */
function showStaleness() {
  const hasPicture = findings.querySelector(':scope > :not(.empty)') !== null || figure.hasChildNodes();
  const reason = isStale() ? 'Stale: the text has an error, so this is the last good result.' : failure && `Stale: ${failure}`;
  Object.assign(byId('stale'), { hidden: !(reason && hasPicture), textContent: reason });
  panel.classList.toggle('outdated', Boolean(failure) && hasPicture && !isStale());
  if (!hasPicture && (failure || (isStale() && !state.outline))) {
    showInstead(failure ?? 'Mend the errors in the text, and the results will appear here.');
  }
}

const lane = new Lane('view', {
  onMessage: show,
  onProgress: share => share === null ? progress.removeAttribute('value') : progress.value = share,
  onFailure(error) {
    [failure, asked] = [error.isOffline ? 'the server has stopped.' : error.message, null];
    byId('status').textContent = '';
    setBusy(false);
    showStaleness();
  },
});

// The sliders of a map's axes move only its point.
const essence = request => JSON.stringify({ ...request, set: Object.entries(request.set).filter(([name]) => !mapAxes.includes(name)) });

function refresh() {
  if (!state.outline) {
    return;
  }

  const request = { ...viewRequest(), room: room() };
  if (!asked || essence(asked) !== essence(request)) {
    asked = request;
    panel.classList.add('waiting');
    progress.removeAttribute('value');
    setBusy(true);
    update({ frame: null });
    lane.send(request);
  }
}

const selectTab = tabs(byId('views'), 'view', view => view === state.view || update({ view }));

watch('view', () => {
  lane.cancel();
  [asked, failure, mapAxes] = [null, null, []];
  selectTab(state.view);
  panel.ariaLabel = byId('views').querySelector('[aria-selected=true]').innerText;
  panel.scrollTop = 0;
  showInstead(waitingWords[state.view] ?? 'Simulating…');
  showStaleness();
});
watch('outline scenario set view options', refresh);
watch('problems', () => {
  showStaleness();
  if (!state.outline) {
    setBusy(!isStale());
  }
});

// A finished view is only laid out again, so a new size waits for the work in hand rather than cancelling it.
let resizing;
const fit = () => {
  clearTimeout(resizing);
  resizing = setTimeout(() => panel.ariaBusy === 'true' ? fit() : failure || refresh(), 100);
};
new ResizeObserver(fit).observe(panel);
