// Connects the form, the address and the buttons to the current session.
import { byId, download, element, messageOf } from './dom.js';
import { type Draft, toProblem } from './draft.js';
import { connectForm, readDraft, showRefusal, writeDraft } from './form.js';
import { fromFragment, toFragment } from './link.js';
import { presets } from './presets.js';
import { Session } from './session.js';
import { runRaces } from './views/races.js';

/** A run starts once typing has paused for this long. */
const TYPING_MILLISECONDS = 400;

let session: Session | undefined;
let typing: number | undefined;

const presetButtons = presets.map(({ name, draft }) =>
  element('button', { type: 'button', onclick: () => load(draft) }, name),
);

function start(autoplay = !matchMedia('(prefers-reduced-motion: reduce)').matches): void {
  clearTimeout(typing);
  const draft = readDraft();
  const fragment = toFragment(draft);
  history.replaceState(null, '', fragment);
  const chosen = presets.findIndex((preset) => toFragment(preset.draft) === fragment);
  presetButtons.forEach((button, k) => (button.ariaPressed = String(k === chosen)));
  byId('story').textContent = presets[chosen]?.story ?? 'Your own problem. The address of this page holds all of it.';
  byId('notice').textContent = '';
  session?.close();
  session = new Session(draft, autoplay);
}

function load(draft: Draft): void {
  byId('share-status').textContent = '';
  writeDraft(draft);
  showRefusal();
  start();
}

function loadAddress(): void {
  try {
    load(location.hash ? fromFragment(location.hash) : presets[0].draft);
  } catch (error) {
    load(presets[0].draft);
    byId('notice').textContent = `${messageOf(error)} The first preset is shown instead.`;
  }
}

async function copyLink(): Promise<void> {
  const status = byId('share-status');
  try {
    await navigator.clipboard.writeText(new URL(toFragment(readDraft()), location.href).href);
    status.textContent = 'The link is on the clipboard.';
  } catch {
    status.textContent = 'The clipboard is closed to this page. Copy the address bar instead.';
  }
}

function saveProblem(): void {
  try {
    download('problem.json', [JSON.stringify(toProblem(readDraft()), null, 2), '\n']);
  } catch (error) {
    showRefusal(error);
  }
}

const actions: Record<string, () => unknown> = {
  play: () => (session?.player?.finished ? start(true) : session?.player?.toggle()),
  restart: () => start(true),
  share: copyLink,
  'save-problem': saveProblem,
  'save-csv': () => session?.saveField('csv'),
  'save-npy': () => session?.saveField('npy'),
  'save-measures': () => session?.saveMeasures(),
  race() {
    session?.player?.toggle(false);
    return runRaces();
  },
};

for (const [id, action] of Object.entries(actions)) byId(id).addEventListener('click', action);
byId('presets').append(...presetButtons);
connectForm(() => {
  byId('share-status').textContent = '';
  clearTimeout(typing);
  typing = window.setTimeout(() => start(), TYPING_MILLISECONDS);
});
addEventListener('hashchange', loadAddress);
loadAddress();
