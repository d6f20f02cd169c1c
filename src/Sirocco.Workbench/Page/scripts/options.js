// The options above the figure. Each control names the views that it serves.
import { byId, setChoices, tidy } from './dom.js';
import { state, update, watch } from './state.js';

const form = byId('options');
const controls = [...form.elements];
const opposites = { x: 'y', y: 'x', across: 'up', up: 'across' };
const serves = control => control.closest('label').dataset.views.split(' ').includes(state.view);

/** The options of the present view. */
export const viewOptions = () => Object.fromEntries(controls.filter(serves).map(({ name, dataset }) => [dataset.sentAs ?? name, state.options[name]]));

// Where the user has not chosen an axis, the server has.
const shownValue = name => (name in opposites ? state.frame?.details[name] : null) ?? state.options[name];

function show(changes) {
  for (const control of controls) {
    control.closest('label').hidden = !serves(control);
    if (control.dataset.lists) {
      setChoices(control, state.outline?.[control.dataset.lists] ?? []);
    }

    if (control.type === 'number' && control.name in (state.frame?.details ?? {})) {
      control.placeholder = tidy(state.frame.details[control.name], 4);
    }

    if (control.type === 'checkbox') {
      control.checked = state.options[control.name] ?? false;
    } else if (control.type !== 'number' || 'document' in changes || (control !== document.activeElement && control.validity.valid)) {
      const value = shownValue(control.name) ?? '';
      control.value = value === '' && control.name in opposites ? control.value : value;
      if (control.selectedIndex < 0) {
        control.value = '';
      }
    }
  }

  form.querySelectorAll('[data-needs-flows]').forEach(option => option.disabled = !state.outline?.hasFlows);
}

form.onsubmit = event => event.preventDefault();
form.onchange = ({ target }) => {
  if (!target.reportValidity()) {
    return;
  }

  const value = target.type === 'checkbox' ? target.checked || undefined : target.value === '' ? undefined : target.type === 'number' ? target.valueAsNumber : target.value;
  const changes = { [target.name]: value };
  const opposite = opposites[target.name];
  if (opposite) {
    // Choosing what the other axis shows swaps the two.
    const kept = form.elements[opposite].value;
    changes[opposite] = (kept === value ? shownValue(target.name) : kept) || undefined;
    for (const axis of kept === value ? [target.name, opposite] : [target.name]) {
      changes[`${axis}From`] = changes[`${axis}To`] = undefined;
    }
  }

  update({ options: { ...state.options, ...changes } });
};

watch('outline view options frame', show);
