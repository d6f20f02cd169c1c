// The text area and the coloured copy behind it. Typing, undo and selection are the browser's own.
import { byId, clamp } from './dom.js';
import { paintLine } from './highlight.js';
import { showPane } from './layout.js';
import { state, update, watch } from './state.js';

const [area, backdrop, scroller] = ['text', 'backdrop', 'editor'].map(byId);
const caretMargin = 6;
let words = null;
let wordsKey = '';
let lines = [];

// For each line, the stretches that the last check found wrong. They move with their lines until the next check.
let faults = [];

function repaint(from, removed, added) {
  const painted = document.createDocumentFragment();
  for (let row = from; row < from + added; row++) {
    painted.append(paintLine(lines[row], words, faults[row] ?? []));
  }

  [...backdrop.children].slice(from, from + removed).forEach(line => line.remove());
  backdrop.insertBefore(painted, backdrop.children[from] ?? null);
}

/** Paints again only the lines that have changed. */
function followText() {
  const now = area.value.split('\n');
  const most = Math.min(now.length, lines.length);
  let [head, tail] = [0, 0];
  while (head < most && now[head] === lines[head]) {
    head++;
  }

  while (head + tail < most && now.at(-1 - tail) === lines.at(-1 - tail)) {
    tail++;
  }

  const [removed, added] = [lines.length - head - tail, now.length - head - tail];
  faults = faults.slice(0, head).concat(Array(added), faults.slice(head + removed));
  lines = now;
  repaint(head, removed, added);
}

function markProblems() {
  const before = faults;
  faults = Array(lines.length);
  for (const { line, column, length } of state.problems.filter(problem => problem.line <= lines.length)) {
    (faults[line - 1] ??= []).push({ start: column - 1, end: column - 1 + length });
  }

  lines.forEach((_, row) => (before[row] || faults[row]) && repaint(row, 1, 1));
}

function learnWords() {
  const { states = [], noises = [] } = state.outline ?? {};
  if (wordsKey !== `${states};${noises}`) {
    wordsKey = `${states};${noises}`;
    words = { statements: new Set(state.launch.statements), functions: new Set(state.launch.functions), states: new Set(states), noises: new Set(noises) };
    repaint(0, lines.length, lines.length);
  }
}

const offsetOf = (row, column) => lines.slice(0, row).reduce((sum, line) => sum + line.length + 1, 0) + Math.min(column, lines[row].length);
const rowAt = offset => area.value.slice(0, offset).split('\n').length - 1;

export const caretLine = () => rowAt(area.selectionStart) + 1;

/** Selects a stretch of a line and brings it into view. Lines and columns count from 1. */
export function goTo({ line, column = 1, length = 0 }) {
  const row = clamp(line - 1, 0, lines.length - 1);
  showPane('source');
  area.setSelectionRange(offsetOf(row, column - 1), offsetOf(row, column - 1 + length));
  area.focus({ preventScroll: true });
  const target = backdrop.children[row].querySelector('.fault') ?? backdrop.children[row];
  scroller.scrollTop += target.getBoundingClientRect().top - scroller.getBoundingClientRect().top - scroller.clientHeight / 3;
}

/** Replaces the whole text in a way that Undo can take back. */
export function replaceText(text) {
  const scrolled = scroller.scrollTop;
  showPane('source');
  area.focus({ preventScroll: true });
  area.select();
  if (!document.execCommand('insertText', false, text) || area.value !== text) {
    update({ text });
  }

  area.setSelectionRange(0, 0);
  scroller.scrollTop = scrolled;
}

// The text area is as tall as its text, so the browser's idea of a page is not the box that shows.
function turnPage(event) {
  const direction = { PageUp: -1, PageDown: 1 }[event.key];
  if (direction && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    const [anchor, caret] = area.selectionDirection === 'backward' ? [area.selectionEnd, area.selectionStart] : [area.selectionStart, area.selectionEnd];
    const from = rowAt(caret);
    const goal = backdrop.children[from].offsetTop + direction * 0.85 * scroller.clientHeight;
    const to = clamp([...backdrop.children].findLastIndex(line => line.offsetTop <= goal), direction > 0 ? Math.min(from + 1, lines.length - 1) : 0, lines.length - 1);
    const moved = offsetOf(to, caret - offsetOf(from, 0));
    const fixed = event.shiftKey ? anchor : moved;
    area.setSelectionRange(Math.min(fixed, moved), Math.max(fixed, moved), moved < fixed ? 'backward' : 'forward');
    scroller.scrollTop += backdrop.children[to].offsetTop - backdrop.children[from].offsetTop;
  }
}

/** Where the caret is on the screen, measured in the coloured copy. */
function caretBox() {
  const row = rowAt(area.selectionEnd);
  const texts = document.createTreeWalker(backdrop.children[row], NodeFilter.SHOW_TEXT);
  for (let column = area.selectionEnd - offsetOf(row, 0), text; (text = texts.nextNode()); column -= text.length) {
    if (column <= text.length) {
      const letter = new Range();
      letter.setStart(text, Math.max(0, column - 1));
      letter.setEnd(text, Math.max(1, column));
      return letter.getBoundingClientRect();
    }
  }

  return backdrop.children[row].getBoundingClientRect();
}

// The browser looks for the caret before the text area has grown to hold a long paste.
area.oninput = () => {
  update({ text: area.value });
  area.scrollTop = 0;
  const [caret, box] = [caretBox(), scroller.getBoundingClientRect()];
  scroller.scrollTop += Math.max(0, caret.bottom + caretMargin - box.bottom) + Math.min(0, caret.top - box.top);
};
area.onscroll = () => area.scrollTop = 0;
area.onkeydown = turnPage;

watch('launch outline', learnWords);
watch('text', () => {
  if (area.value !== state.text) {
    area.value = state.text;
    area.setSelectionRange(0, 0);
    scroller.scrollTop = 0;
  }

  followText();
});
watch('problems', markProblems);
