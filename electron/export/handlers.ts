import type { exportCalls } from '../../shared/calls/export';
import type { Handlers } from '../app/handler';

export const exportHandlers = {} as Handlers<typeof exportCalls>;
