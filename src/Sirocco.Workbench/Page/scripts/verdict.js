// R0, the invasion rate and what they mean, at the present values.
import { copyCommand } from './clipboard.js';
import { byId } from './dom.js';
import { Lane } from './server.js';
import { isStale, question, state, watch } from './state.js';

let shown = {};
let asked = '';

function show(card, isLatest = true) {
  const { verdict = '', headline, reason = '', r0 = '–', invasion = '–', whyNoR0, isFinal = true } = shown = card;
  Object.assign(byId('verdict'), { ariaBusy: String(!(isLatest && isFinal)) }).dataset.verdict = verdict;
  for (const [id, text] of Object.entries({ headline, reason: reason.replace(/ ([=±]) /g, '\u00a0$1\u00a0'), r0, invasion })) {
    // A screen reader repeats the headline whenever it is set.
    if (byId(id).textContent !== text) {
      byId(id).textContent = text;
    }
  }

  byId('r0').title = whyNoR0 ?? '';
  byId('copy-analysis').disabled = !card.command || isStale();
}

const lane = new Lane('verdict', {
  onMessage: show,
  onFailure: failure => failure.isOffline || show({ headline: 'No verdict.', reason: failure.message }),
});

byId('copy-analysis').onclick = () => copyCommand(shown);

// Longer words must not push a slider from under the pointer.
const words = byId('headline').parentElement;
byId('sliders').onpointerenter = () => words.style.height = `${words.getBoundingClientRect().height}px`;
byId('sliders').onpointerleave = () => words.style.height = '';

watch('outline scenario set options problems', changes => {
  if (!state.outline) {
    lane.cancel();
    show(isStale() ? { headline: 'No verdict.', reason: 'The text has an error.' } : { headline: 'Analysing…', isFinal: false });
    return;
  }

  byId('copy-analysis').disabled = !shown.command || isStale();
  const request = { ...question(), options: { seed: state.options.seed } };
  if (asked !== JSON.stringify(request) || 'outline' in changes) {
    asked = JSON.stringify(request);
    byId('verdict').ariaBusy = 'true';
    lane.send(request);
  }
});
