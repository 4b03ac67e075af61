import { byId } from './dom.js';

const NOTICE_MILLISECONDS = 6000;

const notice = byId('notice', HTMLElement);
let timer: number | undefined;

/** Says for a moment what a button did. */
export function announce(message: string): void {
  notice.textContent = message;
  clearTimeout(timer);
  timer = setTimeout(() => {
    notice.replaceChildren();
  }, NOTICE_MILLISECONDS);
}

export async function copy(text: string, confirmation: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    announce(confirmation);
  } catch {
    // A page that is neither HTTPS nor local has no clipboard.
    const field = byId('to-copy', HTMLTextAreaElement);
    field.value = text;
    byId('copy-dialog', HTMLDialogElement).showModal();
    field.select();
  }
}

byId('close', HTMLButtonElement).addEventListener('click', () => {
  byId('copy-dialog', HTMLDialogElement).close();
});
