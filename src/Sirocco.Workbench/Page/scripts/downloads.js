// What leaves the page: figures, data, the report, and the command that reproduces the view.
import { copyCommand } from './clipboard.js';
import { beforeCommand } from './documents.js';
import { byId, download } from './dom.js';
import { dismiss, notify, notifyFailure } from './notices.js';
import { viewRequest } from './results.js';
import { ask } from './server.js';
import { isStale, question, state, watch } from './state.js';

const buttons = [...byId('downloads').querySelectorAll('button')];
let reporting = null;

const receive = ({ name, base64 }) => download(name, Uint8Array.from(atob(base64), letter => letter.charCodeAt(0)));

async function downloadReport(extension) {
  reporting?.abort();
  const { signal } = reporting = new AbortController();
  const notice = notify('report', 'Making the report…', { isSticky: true, actions: { Cancel: () => reporting.abort() } });
  const onProgress = share => notice.firstChild.textContent = `Making the report…${share === null ? '' : ` ${Math.round(100 * share)}%`}`;
  try {
    receive(await ask('report', { ...question(), options: { seed: state.options.seed }, extension }, { signal, onProgress }));
    dismiss('report');
  } catch (failure) {
    signal.aborted || notifyFailure('report', failure);
  }
}

for (const button of buttons) {
  const { extension, needs } = button.dataset;
  button.onclick = () => {
    byId('downloads').hidePopover();
    needs === 'report' ? downloadReport(extension) : ask('download', { ...viewRequest(), extension }).then(receive, failure => notifyFailure('download', failure));
  };
}

byId('copy').onclick = () => copyCommand(state.frame);

watch('frame problems text document outline view', changes => {
  const { frame } = state;
  const isReady = Boolean(frame?.isFinal) && !isStale();
  const has = { figure: isReady && frame.figure, record: isReady && frame.hasRecord, report: state.outline && !isStale() };
  buttons.forEach(button => button.disabled = !has[button.dataset.needs]);
  byId('copy').disabled = !isReady;

  // Until the next result is whole, the last command stays, so that the line does not flicker under a moving slider.
  if (frame?.isFinal || 'view' in changes) {
    const advice = isReady && !('view' in changes) ? beforeCommand(frame.location) : null;
    byId('command').textContent = 'view' in changes ? '' : frame.command;
    Object.assign(byId('save-first'), { hidden: !advice, textContent: advice });
  }
});
