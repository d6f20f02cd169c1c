// Starts the page. Each module attaches itself to its part of the document and to the state.
import { goToNextProblem } from './checking.js';
import { chooseFile, openFirst, save, saveCopy } from './documents.js';
import { byId } from './dom.js';
import './downloads.js';
import { showGallery } from './gallery.js';
import { dismiss, notify } from './notices.js';
import { ask } from './server.js';
import { state, update, watch } from './state.js';
import './verdict.js';

const shortcuts = { 'Ctrl+k': showGallery, 'Ctrl+o': chooseFile, 'Ctrl+s': save, F8: goToNextProblem };

watch('isOnline', () => {
  if (state.isOnline) {
    dismiss('offline');
  } else {
    const words = 'The server has stopped. Your text is kept in this browser: start sirocco serve again and open the address that it prints.';
    notify('offline', words, { isProblem: true, actions: state.document ? { 'Save a copy': saveCopy } : {} });
  }
});

update({ launch: await ask('start') });
openFirst();

byId('version').textContent = state.launch.version;
byId('show-help').onclick = () => byId('help').showModal();
addEventListener('keydown', event => {
  const act = !event.altKey && !event.shiftKey && shortcuts[event.ctrlKey || event.metaKey ? `Ctrl+${event.key}` : event.key];
  if (act) {
    event.preventDefault();
    act();
  }
});
