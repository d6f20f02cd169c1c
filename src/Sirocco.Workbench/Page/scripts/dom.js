// Small helpers for the document. Whatever comes from a model is set as text.

export const byId = id => document.getElementById(id);

/** An element with properties and children. A child that is a string becomes text, and an absent one is left out. */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.flat().filter(child => child || child === 0));
  return element;
}

const unchanged = { createHTML: markup => markup };
const policy = globalThis.trustedTypes?.createPolicy('server', unchanged) ?? unchanged;

/** Only for SVG and MathML that the server has built, with the model's text escaped. */
export function setMarkup(element, markup) {
  element.innerHTML = policy.createHTML(markup);
}

/** Fills a list with names, after its option for "none" if it has one. */
export function setChoices(select, names) {
  const none = [...select.options].filter(option => option.value === '');
  if ([...select.options].slice(none.length).map(option => option.value).join() !== names.join()) {
    select.replaceChildren(...none, ...names.map(name => new Option(name)));
  }
}

/** Makes a row of tabs work by pointer and by arrow keys. Returns the function that selects one. */
export function tabs(list, key, choose) {
  const buttons = [...list.querySelectorAll('[role=tab]')];
  const select = value => {
    for (const button of buttons) {
      button.ariaSelected = String(button.dataset[key] === value);
      button.tabIndex = button.dataset[key] === value ? 0 : -1;
    }
  };
  buttons.forEach((button, index) => {
    button.onclick = () => choose(button.dataset[key]);
    button.onkeydown = event => {
      const target = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
      if (target !== undefined) {
        event.preventDefault();
        buttons.at(target % buttons.length).focus();
        buttons.at(target % buttons.length).click();
      }
    };
  });
  return select;
}

export function download(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  make('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const count = (number, noun) => `${number} ${noun}${number === 1 ? '' : 's'}`;

/** A number without the noise of binary fractions: 0.3, not 0.30000000000000004. */
export const tidy = (number, digits = 12) => String(Number(number.toPrecision(digits)));

export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
