// Has the server read the text as it is typed, and shows the errors or the equations.
import { byId, count, make, setMarkup } from './dom.js';
import { caretLine, goTo } from './editor.js';
import { Lane } from './server.js';
import { isStale, state, update, watch } from './state.js';

// Long enough not to scold in the middle of a word.
const pause = 200;
let timer;

const request = text => ({ name: state.document.name, text });

/** Values that were set go on standing, unless their names have gone or the text now gives them others. A method that needs flows goes with them. */
function adopt(goodText, outline) {
  const stands = name => Object.hasOwn(outline.formulas, name) && (state.outline ?? outline).formulas[name] === outline.formulas[name];
  const hasLostMethod = !outline.hasFlows && byId('options').querySelector('[data-needs-flows]:checked') !== null;
  return {
    ...hasLostMethod && { options: { ...state.options, method: undefined } },
    goodText,
    outline,
    scenario: outline.scenarios.includes(state.scenario) ? state.scenario : null,
    set: Object.fromEntries(Object.entries(state.set).filter(([name]) => stands(name))),
  };
}

// After a reload with errors in the text, the last good one must be read again.
const recovery = new Lane('outline', {
  onMessage: ({ outline }, _, { text }) => outline && !state.outline && update(adopt(text, outline)),
  onFailure: () => {},
});

function reject(problems) {
  update({ problems });
  if (!state.outline && state.goodText) {
    recovery.send(request(state.goodText));
  }
}

const checks = new Lane('outline', {
  onMessage({ outline, problems }, _, { text }) {
    if (text === state.text) {
      outline ? update({ problems, ...adopt(text, outline) }) : reject(problems);
    }
  },
  onFailure: failure => failure.isOffline || reject([{ line: 1, column: 1, length: 1, message: failure.message }]),
});

export function goToNextProblem() {
  const problem = state.problems.find(each => each.line > caretLine()) ?? state.problems[0];
  if (problem) {
    goTo(problem);
  }
}

function showProblems() {
  const warnings = (isStale() ? [] : state.outline?.warnings ?? []).map(warning => {
    const [, line = 1, message = warning] = warning.match(/^.*?:(\d+): (.*)$/s) ?? [];
    return { line: Number(line), message, className: 'warning' };
  });
  byId('problems').replaceChildren(...[...state.problems, ...warnings].map(problem => make('li', { className: problem.className ?? 'error' },
    make('button', { onclick: () => goTo(problem), title: problem.code ?? '' },
      make('b', {}, `Line ${problem.line}`),
      make('span', {}, `${problem.message} `, make('small', {}, problem.fix))))));
  byId('health').textContent = isStale() ? count(state.problems.length, 'error') : warnings.length > 0 ? count(warnings.length, 'warning') : state.outline ? 'No errors' : '';
  byId('text').ariaInvalid = String(isStale());
  document.body.classList.toggle('stale', isStale());
}

watch('text', changes => {
  clearTimeout(timer);
  if ('document' in changes) {
    recovery.cancel();
    checks.cancel();
    checks.send(request(state.text));
  } else {
    timer = setTimeout(() => checks.send(request(state.text)), pause);
  }
});
watch('isOnline', () => state.isOnline && checks.send(request(state.text)));
watch('problems outline', showProblems);
watch('outline', () => {
  setMarkup(byId('equations'), state.outline?.equations ?? '');
  byId('citation').textContent = state.outline?.citation ?? '';
});
