import { beforeCommand } from './documents.js';
import { notify } from './notices.js';

/** Copies the command of a result, and says what must be done before it is run. */
export async function copyCommand({ command, location }) {
  try {
    await navigator.clipboard.writeText(command);
    notify('copy', ['Copied.', beforeCommand(location)].filter(Boolean).join(' '));
  } catch {
    notify('copy', `The browser would not copy it. Select it here:\n${command}`, { isSticky: true });
  }
}
