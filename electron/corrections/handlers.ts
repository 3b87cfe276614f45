import type { correctionCalls } from '../../shared/calls/corrections';
import type { Handlers } from '../app/handler';

export const correctionHandlers = {} as Handlers<typeof correctionCalls>;
