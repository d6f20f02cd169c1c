// A card for each claim: its verdict, and on opening, its statement and the evidence at each set of values.
import { make, setMarkup } from './dom.js';
import { update } from './state.js';

// The names of the open cards, which stay open while a slider moves.
const opened = new Set();

const mark = (verdict, className) => make('span', { className: `${className} ${verdict.replace(' ', '-')}` }, verdict.replace('-', ' '));

const step = ({ verdict, text, evidence }) => [make('dt', {}, mark(verdict, 'outcome')), make('dd', {}, make('code', {}, text), ' ', make('span', {}, evidence))];

function showCase({ verdict, isHere, scenario, set, hypotheses, conclusions }, heading) {
  const go = () => update({ scenario, set, view: 'paths' });
  return make('section', {},
    make('h4', {}, `${heading ?? (isHere ? 'At the present values' : `In scenario ${scenario}`)}: `, mark(verdict, 'outcome'),
      !isHere && make('button', { className: 'quiet', onclick: go }, 'Go to these values')),
    heading && make('p', {}, make('code', {}, Object.entries(set).map(pair => pair.join(' = ')).join(', '))),
    make('dl', {}, [...hypotheses, ...conclusions].flatMap(step)));
}

function showClaim({ name, verdict, evidence, statement, cases, search, find }) {
  const typeset = make('p', { className: 'statement' });
  setMarkup(typeset, statement);
  return make('details', { className: 'claim', open: opened.has(name), ontoggle: ({ target }) => target.open ? opened.add(name) : opened.delete(name) },
    make('summary', {}, mark(verdict, 'badge'), make('b', {}, name), make('span', { className: 'gist' }, evidence)),
    typeset,
    cases.map(each => showCase(each)),
    search && make('section', {}, make('h4', {}, 'The search'), make('p', {}, search)),
    find && showCase(find, 'At the point that it found'));
}

export const showClaims = claims => claims.length > 0 && make('div', { className: 'claims' }, claims.map(showClaim));
