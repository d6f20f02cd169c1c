// A slider and a number box for each parameter and initial value, and the choice of scenario.
import { byId, make, setChoices, tidy } from './dom.js';
import { Lane } from './server.js';
import { question, setValues, state, update, watch } from './state.js';

const decimal = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
let rows = new Map();

const lane = new Lane('sliders', {
  onMessage: ({ sliders }, isLatest) => isLatest && update({ sliders }),

  // The view asks about the same values, and shows why they cannot be used.
  onFailure: () => {},
});

const isSet = name => Object.hasOwn(state.set, name);

/** The value now, without waiting for the server to confirm what has just been set. */
export const valueOf = name => isSet(name) && decimal.test(state.set[name]) ? Number(state.set[name]) : state.sliders.find(slider => slider.name === name)?.value;

/** The comments beside declarations, by the names that they declare. */
function descriptions() {
  const found = new Map();
  for (const [, declarations, comment] of state.goodText.matchAll(/^[ \t]*(?:param|state|real) ([^#\n]*)#(.*)$/gm)) {
    declarations.split(',').forEach(part => found.set(part.split('=')[0].trim(), comment.trim()));
  }

  return found;
}

function enter(name, box) {
  const typed = box.value.trim().replace('−', '-');
  const isValid = typed === '' || (decimal.test(typed) && Number.isFinite(Number(typed)));
  box.ariaInvalid = String(!isValid);
  box.setCustomValidity(isValid ? '' : typed.includes(',') ? 'Write a decimal point, not a comma.' : 'Type a number, such as 0.25 or 1e-3.');
  if (box.reportValidity()) {
    setValues({ [name]: typed === '' ? null : String(Number(typed)) });
  }
}

function makeRow({ name, stem, subscript }, index) {
  const range = make('input', { type: 'range', ariaLabel: name, oninput: () => setValues({ [name]: tidy(range.valueAsNumber) }) });
  const box = make('input', { type: 'text', id: `value-${index}`, ariaLabel: `Value of ${name}`, autocomplete: 'off', spellcheck: false });
  const note = make('span');
  const symbol = make('span', { className: 'symbol' }, make('span', { className: [...stem].length === 1 && !/[Α-Ω]/.test(stem) ? 'letter' : '' }, stem), subscript && make('sub', {}, subscript));
  const undo = make('button', { className: 'quiet', ariaLabel: `Reset ${name}`, title: 'Reset' }, '↺');
  undo.onclick = () => {
    setValues({ [name]: null });
    range.focus();
  };
  box.oninput = () => box.dataset.isTyping = 'yes';
  box.onchange = () => {
    delete box.dataset.isTyping;
    enter(name, box);
  };
  box.onblur = () => {
    delete box.dataset.isTyping;
    box.ariaInvalid = 'false';
    box.setCustomValidity('');
    showValues();
  };
  box.onkeydown = event => {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (direction) {
      event.preventDefault();
      delete box.dataset.isTyping;
      setValues({ [name]: tidy((valueOf(name) ?? 0) + direction * Number(range.step) * (event.shiftKey ? 10 : 1)) });
    }
  };
  return { range, box, note, element: make('div', { className: 'slider' }, make('label', { htmlFor: box.id }, symbol, note), range, box, undo) };
}

function showRows() {
  const names = state.sliders.map(slider => slider.name);
  if (names.join() !== [...rows.keys()].join()) {
    rows = new Map(state.sliders.map((slider, index) => [slider.name, makeRow(slider, index)]));
    byId('sliders').replaceChildren(...[['Parameters', false], ['Initial values', true]].flatMap(([heading, isState]) => {
      const elements = state.sliders.filter(slider => slider.isState === isState).map(slider => rows.get(slider.name).element);
      return elements.length > 0 ? [make('h3', { className: 'caption' }, heading), ...elements] : [];
    }));
  }

  const notes = state.outline ? descriptions() : new Map();
  for (const { name, low, high, step, formula } of state.sliders) {
    const { range, note } = rows.get(name);

    // Steps are counted from the lowest value, so it must be a round one.
    Object.assign(range, { min: tidy(Math.ceil(low / step - 1e-9) * step), max: high, step });
    note.textContent = formula ? `= ${formula}` : notes.get(name) ?? '';
    note.parentElement.title = `${name} ${formula ? '' : '– '}${note.textContent}`.replace(/ – $/, '');
  }

  showValues();
}

function showValues() {
  for (const [name, { range, box, element }] of rows) {
    const value = valueOf(name) ?? null;
    range.value = value ?? range.min;
    range.style.setProperty('--share', `${100 * (range.value - range.min) / (range.max - range.min)}%`);
    element.classList.toggle('changed', isSet(name));
    if (!box.dataset.isTyping && box.ariaInvalid !== 'true') {
      box.value = value === null ? '' : tidy(value, isSet(name) ? 15 : 6);
    }
  }

  byId('reset').disabled = Object.keys(state.set).length === 0;
}

byId('scenario').onchange = ({ target }) => update({ scenario: target.value || null, set: {} });
byId('reset').onclick = () => {
  update({ set: {} });
  byId('scenario').focus();
};

watch('sliders', showRows);
watch('set', showValues);
watch('outline scenario', () => {
  setChoices(byId('scenario'), state.outline?.scenarios ?? []);
  byId('scenario').value = state.outline ? state.scenario ?? '' : '';
});
watch('outline scenario set', () => state.outline ? lane.send(question()) : lane.cancel());
