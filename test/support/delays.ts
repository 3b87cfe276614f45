// Stands in for a busy machine, to bring out races that a run at full speed seldom meets.
import { setTimeout as pause } from 'node:timers/promises';
import { CHANNELS } from '../../electron/desktop/channels';

const LATE_REPLIES = Number(process.env.LATE_REPLIES ?? 0);
const LATE_STEPS = Number(process.env.LATE_STEPS ?? 0);
const STEPS = ['waitFor', 'click', 'fill', 'press', 'check', 'selectOption', 'textContent', 'inputValue', 'evaluate'];

let areStepsLate = false;

export async function addDelays(app) {
  if (LATE_REPLIES > 0) await app.inMain(delayReplies, [CHANNELS.call, LATE_REPLIES]);
  if (LATE_STEPS > 0 && !areStepsLate) delaySteps(Object.getPrototypeOf(app.page.locator('body')));
}

/** Runs in the main process. Most replies are a little late and a few are very late, so they overtake each other. */
function delayReplies({ ipcMain }, [channel, most]) {
  // Electron has no public way to reach a handler.
  const answer = ipcMain._invokeHandlers.get(channel);
  ipcMain._invokeHandlers.set(channel, async (...given) => {
    const reply = await answer(...given);
    await new Promise((resolve) => setTimeout(resolve, Math.random() ** 2 * most));
    return reply;
  });
}

/** A test that waits for a state which the window only passes through then misses it. */
function delaySteps(locators) {
  areStepsLate = true;
  for (const name of STEPS) {
    const step = locators[name];
    locators[name] = async function (...given) {
      await pause(LATE_STEPS);
      return step.apply(this, given);
    };
  }
}
