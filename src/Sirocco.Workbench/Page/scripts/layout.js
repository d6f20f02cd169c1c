// The splitter above the text on a wide screen, and the tabs that take its place on a narrow one.
import { byId, clamp, tabs } from './dom.js';
import { recall, remember } from './drafts.js';

const splitter = byId('splitter');
const main = splitter.parentElement;

// As percentages of the page's height.
const [usualDock, tallestDock, keyStep] = [32, Number(splitter.ariaValueMax), 5];
let dock = usualDock;

function setDock(height) {
  dock = clamp(height, 0, tallestDock);
  main.style.setProperty('--dock', `max(33px, ${dock}%)`);
  splitter.ariaValueNow = Math.round(dock);
  remember('dock', dock);
}

const selectPane = tabs(byId('panes'), 'pane', pane => showPane(pane));

export function showPane(pane) {
  document.body.dataset.pane = pane;
  selectPane(pane);
  if (pane === 'source' && dock < usualDock / 2) {
    setDock(usualDock);
  }
}

splitter.onpointerdown = event => {
  event.preventDefault();
  splitter.setPointerCapture(event.pointerId);
};
splitter.onpointermove = event => {
  if (splitter.hasPointerCapture(event.pointerId)) {
    const box = main.getBoundingClientRect();
    setDock(100 * (box.bottom - event.clientY) / box.height);
  }
};
splitter.ondblclick = () => setDock(dock > 0 ? 0 : usualDock);
splitter.onkeydown = event => {
  const height = { ArrowUp: dock + keyStep, ArrowDown: dock - keyStep, Home: 0, End: tallestDock, Enter: dock > 0 ? 0 : usualDock }[event.key];
  if (height !== undefined) {
    event.preventDefault();
    setDock(height);
  }
};

setDock(recall('dock') ?? usualDock);
showPane('parameters');
