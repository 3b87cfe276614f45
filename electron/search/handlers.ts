import type { searchCalls } from '../../shared/calls/search';
import type { Handlers } from '../app/handler';

export const searchHandlers = {} as Handlers<typeof searchCalls>;
