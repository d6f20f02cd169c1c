// What the user has chosen and what is known of it. The parts of the page talk to each other only through this.

export const state = {
  /** The server's first answer: the given file, the built-in models and the language's words. */
  launch: null,
  /** The open model: `key` names it among drafts, `name` is its file's name, and `saved` is its text when last opened or saved. */
  document: null,
  text: '',
  /** The last text that had no errors, and its outline. Every result is computed from it. */
  goodText: null,
  outline: null,
  problems: [],
  scenario: null,
  /** Names and the values that were typed or slid. */
  set: {},
  sliders: [],
  view: 'paths',
  options: {},
  /** The view's latest result; null while there is none for the present values. */
  frame: null,
  isOnline: true,
};

const watchers = [];

/** Calls `react` whenever one of the space-separated fields is updated. */
export function watch(fields, react) {
  watchers.push({ fields: fields.split(' '), react });
}

export function update(changes) {
  Object.assign(state, changes);
  for (const { fields, react } of watchers) {
    if (fields.some(field => field in changes)) {
      react(changes);
    }
  }
}

/** Sets values by name; null puts one back. */
export function setValues(values) {
  update({ set: Object.fromEntries(Object.entries({ ...state.set, ...values }).filter(([, value]) => value !== null)) });
}

export const isStale = () => state.problems.length > 0;

/** The key of the file that the server was started with, if any. */
export const givenKey = () => state.launch.file && `file:${state.launch.file.path}`;

/** The model at its present values, as requests name it; null if no text has been good yet. */
export const question = () => state.outline
  && { name: state.document.name, isGiven: state.document.key === givenKey(), text: state.goodText, scenario: state.scenario, set: state.set };
